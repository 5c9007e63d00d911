import { isDeepStrictEqual } from 'node:util';
import type { WriteInput } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { untilAborted } from '@pennon/core/internal';
import { type Feed, Source } from './source.js';

/** Anything that can be read again from an offset. Offsets are stored as JSON, so a bigint must be a string. */
export interface ReplayableLog<Offset> {
  /** What the checkpoint knows it by. */
  readonly name: string;
  /** Where the next batch ends, at most `limit` entries on, or `undefined` if nothing is new. */
  next(after: Offset | undefined, call: { limit: number; signal: AbortSignal }): Promise<Offset | undefined>;
  /** The entries between two offsets, the same each time. If the log no longer has them all, it must throw. */
  read(after: Offset | undefined, end: Offset, call: { signal: AbortSignal }): WriteInput | Promise<WriteInput>;
}

interface Span<Offset> {
  readonly after?: Offset;
  readonly end: Offset;
}

/** Makes a stream's source of any log that can be read again from an offset. */
export function logSource<Offset>(log: ReplayableLog<Offset>): Source {
  if (!log?.name || typeof log.next !== 'function' || typeof log.read !== 'function') {
    throw invalidInput("A log needs a 'name', and the functions 'next' and 'read'");
  }
  return new Source(async ({ signal }): Promise<Feed<Span<Offset>>> => {
    let after: Offset | undefined;
    return {
      name: log.name,
      cumulative: false,
      absorb({ end }) {
        after = end;
      },
      async propose(limit) {
        const end = await untilAborted(Promise.resolve(log.next(after, { limit, signal })), signal);
        if (end === undefined || isDeepStrictEqual(end, after)) return undefined;
        if (!survivesJson(end)) throw invalidInput(`An offset of the log '${log.name}' is not plain JSON`);
        return { input: { after, end } };
      },
      read: async (span) => untilAborted(Promise.resolve(log.read(span.after, span.end, { signal })), signal),
    };
  });
}

function survivesJson(value: unknown): boolean {
  try {
    return isDeepStrictEqual(JSON.parse(JSON.stringify(value)), value);
  } catch {
    return false;
  }
}
