import { availableParallelism, tmpdir } from 'node:os';
import { integerType, sizeType, textType } from '@pennon/core/adapter';
import { parseValue } from '@pennon/core/internal';

/** The host sets these. No statement can change them. */
export interface EngineLimits {
  readonly memoryLimit: number;
  readonly spillLimit: number | undefined;
  readonly tempDirectory: string;
  readonly threads: number;
}

export const LIMIT_NAMES = ['memoryLimit', 'spillLimit', 'tempDirectory', 'threads'] as const;

export function readLimits(given: Readonly<Partial<Record<keyof EngineLimits, unknown>>>): EngineLimits {
  return {
    memoryLimit: parseValue(sizeType(1), 'memoryLimit', given.memoryLimit ?? '512MB'),
    spillLimit: given.spillLimit === undefined ? undefined : parseValue(sizeType(0), 'spillLimit', given.spillLimit),
    tempDirectory: parseValue(textType, 'tempDirectory', given.tempDirectory ?? tmpdir()),
    threads: parseValue(integerType(1, 1024), 'threads', given.threads ?? availableParallelism()),
  };
}
