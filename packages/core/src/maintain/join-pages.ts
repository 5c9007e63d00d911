import { DATA_FOLDER, discard, inFile } from '../commit/table-files.js';
import { runAhead } from '../exec/run-ahead.js';
import type { PageInfo } from '../file/container-reader.js';
import { ContainerWriter } from '../file/container-writer.js';
import { FileOutput } from '../file/file-output.js';
import { totalLength } from '../file/page-rows.js';
import { leafFields } from '../file/structural/columns.js';
import { manifestNumbersOf } from '../file/version.js';
import type { Range } from '../store/object-store.js';
import { type FileTarget, newDataFileName } from '../write/data-file-builder.js';
import type { Staged } from '../write/fragment-writer.js';
import type { StoredPages } from './stored-pages.js';

const MOST_READ_BYTES = 4 << 20;
const READS_AHEAD = { local: 2, remote: 8 };

/** One read: a page, or a stretch of a page that is one long buffer. */
interface Copy {
  readonly from: StoredPages;
  readonly column: number;
  readonly page: PageInfo;
  readonly firstRow: number;
  readonly ranges: readonly Range[];
  readonly continues: boolean;
}

/** Makes one fragment of the pages of several, which are not decoded. After a failure, nothing is left of it. */
export async function joinPages(target: FileTarget, parts: readonly StoredPages[]): Promise<Staged> {
  const { files, schema, version, signal } = target;
  const name = newDataFileName();
  const location = files.at(DATA_FOLDER, name);
  const output = new FileOutput(await location.store.createWriter(location.path, { signal }), files.work.loop);
  const [hold, yielder] = [files.work.memory.hold('Copying pages'), files.work.yielder(signal)];
  const readBytes = Math.min(MOST_READ_BYTES, files.work.memory.limit / 32);
  const ahead = location.store.remote ? READS_AHEAD.remote : READS_AHEAD.local;
  const bytesOf = (copies: readonly Copy[]): number => copies.reduce((sum, { ranges }) => sum + totalLength(ranges), 0);
  const read = async (copy: Copy): Promise<[Copy, Uint8Array[]]> => {
    hold.grow(totalLength(copy.ranges));
    const { store, path } = copy.from.location;
    const reading = store.getRanges(path, copy.ranges, { signal });
    return [copy, await reading.catch((error: unknown) => Promise.reject(inFile(copy.from.location, error)))];
  };
  try {
    const container = new ContainerWriter(output, version);
    const leaves = leafFields(schema.fields);
    const columnIndices = leaves.map(() => container.addColumn());
    const hasRoom = (underWay: readonly Copy[]): boolean =>
      underWay.length < 64 && bytesOf(underWay) < ahead * readBytes;
    for await (const [copy, buffers] of runAhead(copiesOf(parts, readBytes), read, hasRoom)) {
      const { length, encoding } = copy.page;
      if (copy.continues) container.extendPage(copy.column, buffers, length, encoding);
      else container.addPage(copy.column, { buffers, length, priority: copy.firstRow, encoding });
      await output.drain();
      hold.shrink(totalLength(copy.ranges));
      await yielder.step();
    }
    const rows = parts.reduce((sum, part) => sum + part.rows, 0);
    const size = container.finish(schema, rows);
    await output.finish();
    const [majorVersion, minorVersion] = manifestNumbersOf(version);
    const file = { path: name, fieldIds: leaves.map(({ id }) => id), columnIndices, majorVersion, minorVersion, size };
    return {
      fragments: [{ id: 0, files: [file], deletionFile: undefined, physicalRows: rows }],
      locations: [location],
      rows,
    };
  } catch (error) {
    await output.abort();
    await discard([location]);
    throw error;
  } finally {
    hold.release();
  }
}

/** Column by column, so that a scan of one finds its pages side by side. */
function* copiesOf(parts: readonly StoredPages[], readBytes: number): Generator<Copy> {
  for (const column of parts[0].columns.keys()) {
    let firstRow = 0;
    for (const from of parts) {
      for (const page of from.columns[column]) {
        const stretches = page.buffers.length === 1 ? cut(page.buffers[0], readBytes) : [page.buffers];
        for (const [at, ranges] of stretches.entries())
          yield { from, column, page, firstRow, ranges, continues: at > 0 };
        firstRow += page.length;
      }
    }
  }
}

function cut({ start, end }: Range, bytes: number): Range[][] {
  const step = Math.ceil(bytes);
  return Array.from({ length: Math.max(1, Math.ceil((end - start) / step)) }, (_, at) => [
    { start: start + at * step, end: Math.min(end, start + (at + 1) * step) },
  ]);
}
