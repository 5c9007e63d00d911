import { type Data, Type } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { dictionaryIndicesOf, dictionaryValuesOf } from '../../arrow/data.js';
import { type Bound, columnsOf } from '../bound.js';
import { Failure, type Outcome } from '../values/value.js';
import { evaluatorOf } from './evaluate.js';
import { int32sOf } from './kernels.js';
import { selectEntries } from './number-kernels.js';
import { selectBits } from './row-lists.js';
import { type Column, Scope } from './scope.js';
import { firstRows, type Selected, type Selector, scratchFor, selectByRow } from './selection.js';

/** A dictionary with more entries than this for each row is not worth evaluating whole. */
const MAX_ENTRIES_PER_ROW = 4;

/** When a test reads nothing but one dictionary column, it is evaluated once for each entry. `plain` takes no dictionary. */
export function withDictionaries(node: Bound, wanted: boolean, plain: Selector, general: Selector): Selector {
  const columns = columnsOf(node);
  if (columns.length !== 1) {
    return (scope, rows) => (columns.some((ref) => isDictionary(scope.columnOf(ref))) ? general : plain)(scope, rows);
  }
  const known = new WeakMap<Data, Verdicts>();
  return (scope, rows) => {
    const column = scope.columnOf(columns[0]);
    if (!isDictionary(column)) return plain(scope, rows);
    const entries = dictionaryValuesOf(column.data);
    if (!known.has(entries) && entries.length > rows.length * MAX_ENTRIES_PER_ROW) return general(scope, rows);
    const verdicts = known.get(entries) ?? verdictsOf(node, plain, entries);
    known.set(entries, verdicts);
    return selectByEntry(column, verdicts, wanted, rows);
  };
}

function isDictionary({ data }: Column): boolean {
  return data.typeId === Type.Dictionary;
}

interface Verdicts {
  /** 1 for each entry that is selected. */
  readonly kept: Uint8Array;
  readonly failures: Selected['failures'];
  readonly forNull: Outcome;
}

function verdictsOf(node: Bound, select: Selector, entries: Data): Verdicts {
  const { rows, failures } = select(Scope.ofOne(entries), firstRows(entries.length));
  const kept = new Uint8Array(entries.length);
  for (let at = 0; at < rows.length; at++) kept[rows[at]] = 1;
  return { kept, failures, forNull: evaluatorOf(node, { readerOf: () => () => null })(0) };
}

function selectByEntry(
  { data, validity }: Column,
  { kept, failures, forNull }: Verdicts,
  wanted: boolean,
  rows: Uint32Array,
): Selected {
  const indices = int32sOf(dictionaryIndicesOf(data));
  if (failures || (validity && (forNull === wanted || forNull instanceof Failure))) {
    const outcomeOf = (entry: number): Outcome => failures?.get(entry) ?? (kept[entry] === 1 ? wanted : null);
    return selectByRow((row) => (validity && !getBit(validity, row) ? forNull : outcomeOf(indices[row])), wanted, rows);
  }
  const out = scratchFor(rows);
  const present = validity ? out.subarray(0, selectBits(validity, 0, rows, out)) : rows;
  return { rows: out.slice(0, selectEntries(indices, kept, present, out)) };
}
