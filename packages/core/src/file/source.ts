import { release } from '../arrow/release.js';
import type { ByteCache } from '../cache/byte-cache.js';
import type { WorkShare } from '../exec/work-share.js';
import { afterTurn } from '../platform/event-loop.js';
import type { Range, StorePath } from '../store/object-store.js';
import type { FileSource } from './data-file.js';
import { totalLength } from './page-rows.js';

type Read = FileSource['read'];

/** A call to the local store costs more than reading this much. */
const SMALL_READ_BYTES = 16 * 1024;
/** A source does not know the size of its call, and one large piece seldom comes alone. */
const LIKELY_PIECES = 4;

/**
 * Reads one immutable file. It takes no signal: a load may be shared through the cache with other callers, so a caller
 * that aborts stops waiting instead.
 */
export function fileSource({ store, path }: StorePath, cache: ByteCache, work: WorkShare): FileSource {
  const prefix = `${store.uriOf(path)}#`;
  const read: Read = (ranges) => store.getRanges(path, ranges);
  const gathered = gatherCalls(read, store.remote ? () => new Promise(afterTurn) : () => Promise.resolve());
  return {
    read: (ranges) => (store.remote || totalLength(ranges) <= SMALL_READ_BYTES ? gathered : read)(ranges),
    cached: (key, loader, sizeOf) => cache.load(prefix + key, loader, sizeOf),
    peek: (key) => cache.peek(prefix + key),
    pause: () => work.loop.pause(),
    // Another store may give views of what it keeps.
    spend: store.lend && release,
    workersFor: (bytes) =>
      !store.lend && work.prefersWorkers(bytes, bytes * LIKELY_PIECES) ? work.onWorkers : undefined,
  };
}

/** Joins the reads that are made before `wait` ends, so that neighbouring columns can share a request. */
function gatherCalls(read: Read, wait: () => Promise<void>): Read {
  let open: { ranges: Range[]; results: Promise<Uint8Array[]> } | undefined;
  return (ranges) => {
    if (open === undefined) {
      const gathered: Range[] = [];
      const results = wait().then(() => {
        open = undefined;
        return read(gathered);
      });
      open = { ranges: gathered, results };
    }
    const first = open.ranges.length;
    for (const range of ranges) open.ranges.push(range);
    return open.results.then((results) => results.slice(first, first + ranges.length));
  };
}
