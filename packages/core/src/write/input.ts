import { type InputOptions, type OpenedInput, openInput, type WriteInput } from '../arrow/input.js';
import { allocatorLimit } from '../cache/allocator.js';
import type { LanceSchema } from '../file/schema.js';
import { Query } from '../query/query.js';
import { readHandlesIn } from '../read/blobs/values.js';
import { holdsBlobs, userSchemaOf } from '../read/user-schema.js';
import type { FileTarget } from './data-file-builder.js';
import { withLargeOffsets } from './new-schema.js';

/** What reading a write's input needs of the write. */
export type InputCall = Pick<FileTarget, 'files' | 'settings' | 'signal'>;

/** The input in batches of a table's columns. */
export function inputFor(
  table: LanceSchema,
  input: WriteInput,
  call: InputCall,
  bringsTypes: InputOptions['bringsTypes'] = false,
): Promise<OpenedInput> {
  const schema = call.settings.useLargeVarTypes ? withLargeOffsets(userSchemaOf(table)) : userSchemaOf(table);
  return openRows(input, call, blobColumnsOf(table), { schema, bringsTypes });
}

/** Lazy blobs in `blobColumns` are read on the way, so that rows can be written back as they were read. */
export function openRows(
  input: WriteInput,
  call: InputCall,
  blobColumns: readonly string[],
  options: Pick<InputOptions, 'schema' | 'retype' | 'schemaByNames' | 'marksLeftOut' | 'bringsTypes'>,
): Promise<OpenedInput> {
  return openInput(input instanceof Query ? input.withBlobBytes() : input, {
    ...options,
    signal: call.signal,
    loop: call.files.work.loop,
    batchSize: call.settings.batchSize,
    maxBatchBytes: batchBytesOf(call),
    resolveValue: blobColumns.length === 0 ? undefined : { columns: [...new Set(blobColumns)], resolve: readHandlesIn },
  });
}

/** A batch closes once it has passed this size, which must therefore leave room within the budgets. */
export function batchBytesOf({ files, settings }: InputCall): number {
  return Math.min(settings.maxBatchBytes, allocatorLimit() / 4, files.work.memory.limit / 16);
}

export function blobColumnsOf(schema: LanceSchema | undefined): string[] {
  return schema?.fields.filter(holdsBlobs).map(({ name }) => name) ?? [];
}
