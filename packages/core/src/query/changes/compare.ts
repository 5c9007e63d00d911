import { batchByteSize } from '../../arrow/data.js';
import { sliceBatch } from '../../arrow/slice.js';
import { toValues } from '../../arrow/to-rows.js';
import { columnIdsAround, type Fragment, placeOfFragment, type Snapshot } from '../../commit/snapshot.js';
import { isDeepStrictEqual } from '../../platform/values.js';
import { type Column, columnsOf } from '../../read/columns.js';
import { positionOf } from '../../read/positions.js';
import { takePositions } from '../../read/take.js';
import type { ColumnHistory } from './columns.js';
import type { DiffCall } from './offsets.js';
import { readPicked } from './read-picked.js';
import type { Step } from './types.js';

const BYTES_IN_STEP = 128 << 10;

/** Which of these rows of a fragment have another value after some of its files were replaced. */
export async function rowsThatDiffer(
  { files, signal, yielder }: DiffCall,
  { before, after }: Step,
  [was, now]: readonly [Fragment, Fragment],
  offsets: Uint32Array,
  history: ColumnHistory,
): Promise<Uint32Array> {
  const filesOf = async (snapshot: Snapshot, fragment: Fragment, column: Column): Promise<string> => {
    const [source] = (await history.reading(snapshot, [column])).columns;
    const ids =
      source === undefined || source.system !== undefined ? new Set() : columnIdsAround(snapshot, source.root.id);
    return fragment.files.flatMap(({ path, fieldIds }) => (fieldIds.some((id) => ids.has(id)) ? [path] : [])).join();
  };
  const replaced: Column[] = [];
  for (const column of columnsOf(history.last.schema).whole.columns) {
    if ((await filesOf(before, was, column)) !== (await filesOf(after, now, column))) replaced.push(column);
    await yielder.step();
  }
  if (replaced.length === 0 || offsets.length === 0) return new Uint32Array(0);
  const [old, fresh] = [await history.reading(before, replaced), await history.reading(after, replaced)];
  const first = positionOf(placeOfFragment(before, was).index, 0);
  const differing = new Uint32Array(offsets.length);
  let [done, count] = [0, 0];
  for await (const read of readPicked(files, after, new Map([[now, offsets]]), fresh.columns, signal)) {
    const positions = Float64Array.from(offsets.subarray(done, done + read.length), (offset) => first + offset);
    const sides = [old.convert(await takePositions(files, before, old.columns, positions)), fresh.convert(read)];
    const rowsInStep = Math.ceil(BYTES_IN_STEP / (batchByteSize(sides[1]) / read.length + 16 * replaced.length));
    for (let start = 0; start < read.length; start += rowsInStep) {
      const end = Math.min(read.length, start + rowsInStep);
      const [a, b] = sides.map((side) =>
        sliceBatch(side, start, end).columns.map((data) => toValues(data, { lossless: true })),
      );
      for (let row = 0; row < end - start; row++) {
        const isSame = a.every(
          (values, at) => values[row] === b[at][row] || isDeepStrictEqual(values[row], b[at][row]),
        );
        if (!isSame) differing[count++] = offsets[done + start + row];
      }
      await yielder.step();
    }
    done += read.length;
  }
  return differing.slice(0, count);
}
