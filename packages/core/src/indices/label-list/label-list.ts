// A LABEL_LIST is a BITMAP of the items of a column of lists. It also has the rows whose list is null.
import { type Data, DataType } from 'apache-arrow';
import { cloneData } from '../../arrow/clone.js';
import { byteSizeOf } from '../../arrow/data.js';
import { typeName } from '../../arrow/type-name.js';
import { mapInSteps } from '../../exec/map-in-steps.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Bound } from '../../expr/bound.js';
import { readerOf } from '../../expr/run/read.js';
import { comparatorOf } from '../../expr/values/order.js';
import { childTypeOf, valueTypeOf } from '../../expr/values/types.js';
import type { Value } from '../../expr/values/value.js';
import type { LanceField } from '../../file/schema.js';
import { firstWhere } from '../../read/row-set.js';
import { BITMAP } from '../bitmap/bitmap.js';
import type { ColumnTest, IndexKind, Lookup } from '../kind.js';
import type { Segment } from '../segment/locator.js';
import type { IndexFile } from '../segment/segment-files.js';
import { cachedSet, type SetColumn } from '../sets/cached-sets.js';
import { idsInEach, readAttachedSet, readSizedSet, type StoredSet, sizeOfSet } from '../sets/stored-sets.js';
import { buildLabelList, FILE, NULL_LISTS } from './build.js';

const SETS: SetColumn = { file: FILE, name: 'bitmaps', read: readSizedSet };
/** The sets of all the labels are held at once. */
const MOST_LABELS = 2048;
const KEYS_IN_STEP = 1 << 14;

interface Labels {
  readonly keys: Data;
  /** The rows of the keys that are not null, in the order that filters give their values. */
  readonly ascending: Uint32Array;
  readonly nullKeys: readonly number[];
  /** The first version did not record them. */
  readonly nullLists: StoredSet | undefined;
  readonly retainedBytes: number;
}

export const LABEL_LIST: IndexKind<Labels> = {
  types: { label_list: [] },
  newestVersion: 2,
  refusalOf,
  open: (files) => files.opened([FILE], (file) => readLabels(file, files.yielder)),
  builder: () => buildLabelList,
  lookUp,
};

function refusalOf(type: string, name: string, field: LanceField): string | undefined {
  const isList = DataType.isList(field.type) || DataType.isLargeList(field.type);
  if (isList && BITMAP.refusalOf(type, name, field.children[0]) === undefined) return undefined;
  return `A ${type} index is for lists of plain values, of any length, and column '${name}' is ${typeName(field.type)}`;
}

async function readLabels(file: IndexFile, yielder: Yielder): Promise<Labels> {
  const keys = cloneData(await file.read('keys', [{ start: 0, end: file.rowCount }]));
  const [read, order] = [readerOf(keys), comparatorOf(valueTypeOf(keys.type), valueTypeOf(keys.type))];
  const [rows, nullKeys] = [new Uint32Array(keys.length), [] as number[]];
  let [count, isSorted, last] = [0, true, null as Value];
  for (let row = 0; row < keys.length; row++) {
    if (row % KEYS_IN_STEP === 0) await yielder.step();
    const key = read(row);
    if (key === null) nullKeys.push(row);
    else {
      isSorted &&= last === null || order(last, key) <= 0;
      rows[count++] = row;
      last = key;
    }
  }
  const ascending = rows.subarray(0, count);
  // Lance puts a negative NaN first, and its old releases kept no order.
  if (!isSorted) ascending.sort((a, b) => order(read(a), read(b)));
  const nullLists = await readAttachedSet(file, NULL_LISTS);
  return {
    keys,
    ascending,
    nullKeys,
    nullLists,
    retainedBytes: 600 + byteSizeOf(keys) + rows.byteLength + sizeOfSet(nullLists),
  };
}

interface Sought {
  readonly labels: readonly Value[];
  readonly type: DataType;
  readonly needsAll: boolean;
}

function soughtBy(node: Bound): Sought | undefined {
  if (node.kind !== 'call' || !['array_has', 'array_has_any', 'array_has_all'].includes(node.name)) return undefined;
  const isTurned = node.name === 'array_has_any' && node.args[1].kind === 'column';
  const [list, given] = isTurned ? node.args.toReversed() : node.args;
  if (list.kind !== 'column' || given.kind !== 'constant' || given.value === null) return undefined;
  if (node.name === 'array_has') return { labels: [given.value], type: given.type, needsAll: false };
  return { labels: given.value as Value[], type: childTypeOf(given.type), needsAll: node.name === 'array_has_all' };
}

function lookUp({ files, content }: Segment<Labels>, { node, wanted }: ColumnTest): Lookup | undefined {
  const { nullLists } = content;
  const always = { exact: true, share: 0, mostShare: 1 };
  if (node.kind === 'is' && node.value === null && node.operand.kind === 'column' && nullLists !== undefined)
    return { ...always, excludes: !wanted, ids: () => idsInEach([[nullLists]], files.yielder) };
  const sought = soughtBy(node);
  if (sought === undefined || sought.labels.length === 0 || sought.labels.length > MOST_LABELS) return undefined;
  if (!wanted && nullLists === undefined) return undefined;
  return {
    ...always,
    excludes: !wanted,
    async *ids() {
      const setsOf = (rows: readonly number[]): Promise<StoredSet[]> =>
        Promise.all(rows.map((row) => cachedSet(files, SETS, row)));
      const rowsOf = finderOf(content, sought.type);
      const sets = await mapInSteps(sought.labels, files.yielder, (label) => setsOf(rowsOf(label)));
      yield* idsInEach(sought.needsAll ? sets : [sets.flat()], files.yielder);
      // Where the list is null, the test is not false either.
      if (!wanted && nullLists !== undefined) yield* idsInEach([[nullLists]], files.yielder);
    },
  };
}

/** Gives the keys that equal a label. They can be several, as -0 and 0 are. */
function finderOf({ keys, ascending, nullKeys }: Labels, type: DataType): (label: Value) => readonly number[] {
  const [read, order] = [readerOf(keys), comparatorOf(valueTypeOf(keys.type), type)];
  return (label) => {
    if (label === null) return nullKeys;
    const start = firstWhere(ascending.length, (at) => order(read(ascending[at]), label) >= 0);
    const end = firstWhere(ascending.length, (at) => order(read(ascending[at]), label) > 0);
    return [...ascending.subarray(start, end)];
  };
}
