import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ByteCache } from '../cache/byte-cache.js';
import type { Range, StorePath } from '../store/object-store.js';
import type { FileSource } from './data-file.js';

/**
 * Reads one immutable file. It takes no signal: a load may be shared through the cache with other callers, so a caller
 * that aborts stops waiting instead.
 */
export function fileSource({ store, path }: StorePath, cache: ByteCache): FileSource {
  const prefix = `${store.uriOf(path)}#`;
  const read = (ranges: readonly Range[]): Promise<Uint8Array[]> => store.getRanges(path, ranges);
  return {
    read: store.remote ? gatherCalls(read) : read,
    cached: (key, loader, sizeOf) => cache.load(prefix + key, loader, sizeOf),
  };
}

/** Joins the reads of one turn of the event loop, so that neighbouring columns can share a request. */
function gatherCalls(read: FileSource['read']): FileSource['read'] {
  let open: { ranges: Range[]; results: Promise<Uint8Array[]> } | undefined;
  return async (ranges) => {
    if (open === undefined) {
      const gathered: Range[] = [];
      const results = nextTurn().then(() => {
        open = undefined;
        return read(gathered);
      });
      open = { ranges: gathered, results };
    }
    const first = open.ranges.length;
    for (const range of ranges) open.ranges.push(range);
    return (await open.results).slice(first, first + ranges.length);
  };
}
