import { getBit, offsetsOf, takeData, validityOf } from '@pennon/core/internal/arrow';
import { type Data, DataType } from 'apache-arrow';

/** Dremel's levels for one leaf, and the values that are there. */
export interface Shredded {
  readonly defined: Uint8Array;
  readonly repeated: Uint8Array;
  readonly values: Data;
}

/** For each slot, its row of the column that has been reached, or -1 if a null or an empty list above ends it. */
interface Slots extends Omit<Shredded, 'values'> {
  readonly rows: Int32Array;
  readonly depth: number;
}

/** The leaves of a column, in the order of `addColumn`. */
export function shred(data: Data): Generator<Shredded> {
  const rows = new Int32Array(data.length);
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  return descend(data, { rows, defined: new Uint8Array(rows.length), repeated: new Uint8Array(rows.length), depth: 0 });
}

function* descend(data: Data, above: Slots, isKey = false): Generator<Shredded> {
  const slots = isKey ? above : present(data, above);
  if (DataType.isStruct(data.type)) for (const child of data.children) yield* descend(child, slots);
  else if (DataType.isMap(data.type)) {
    const entries = items(data, slots);
    for (const [at, child] of data.children[0].children.entries()) yield* descend(child, entries, at === 0);
  } else if (data.children.length > 0) yield* descend(data.children[0], items(data, slots));
  else {
    const rows = new Uint32Array(slots.rows.length);
    let count = 0;
    for (const row of slots.rows) if (row >= 0) rows[count++] = row;
    const values = count === data.length ? data : takeData(data, rows.subarray(0, count));
    yield { defined: slots.defined, repeated: slots.repeated, values };
  }
}

function present(data: Data, above: Slots): Slots {
  const [rows, defined, validity] = [above.rows.slice(), above.defined.slice(), validityOf(data)];
  if (DataType.isNull(data.type)) rows.fill(-1);
  for (let at = 0; at < rows.length; at++) {
    if (rows[at] < 0) continue;
    if (validity && !getBit(validity, rows[at])) rows[at] = -1;
    else defined[at]++;
  }
  return { ...above, rows, defined };
}

function items(data: Data, lists: Slots): Slots {
  const offsets = DataType.isFixedSizeList(data.type) ? undefined : offsetsOf(data);
  const startOf = (row: number): number => (offsets ? offsets[row] : row * data.stride);
  const sizeOf = (row: number): number => (row < 0 ? 0 : startOf(row + 1) - startOf(row));
  let total = 0;
  for (const row of lists.rows) total += sizeOf(row) || 1;
  const depth = lists.depth + 1;
  const [rows, defined, repeated] = [new Int32Array(total), new Uint8Array(total), new Uint8Array(total).fill(depth)];
  for (let list = 0, at = 0; list < lists.rows.length; list++) {
    const size = sizeOf(lists.rows[list]);
    repeated[at] = lists.repeated[list];
    if (size === 0) {
      defined[at] = lists.defined[list];
      rows[at++] = -1;
    }
    for (let item = size && startOf(lists.rows[list]), end = item + size; item < end; item++) {
      defined[at] = lists.defined[list] + 1;
      rows[at++] = item;
    }
  }
  return { rows, defined, repeated, depth };
}
