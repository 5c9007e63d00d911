import { type Data, Type } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { dictionaryIndicesOf, dictionaryValuesOf } from '../../arrow/data.js';
import { type Bound, columnsOf } from '../bound.js';
import { Failure, type Outcome } from '../values/value.js';
import { evaluatorOf } from './evaluate.js';
import { int32sOf } from './kernels.js';
import { selectBits, selectEntries } from './number-kernels.js';
import { readerOf } from './read.js';
import type { Column } from './scope.js';
import { type Selected, type Selector, scratchFor, selectByRow } from './selection.js';

/** A dictionary with more entries than this for each row is not worth evaluating whole. */
const MAX_ENTRIES_PER_ROW = 4;

/** When a test reads nothing but one dictionary column, it is evaluated once for each entry. */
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
    const verdicts = known.get(entries) ?? verdictsOf(node, wanted, entries);
    known.set(entries, verdicts);
    return selectByEntry(column, verdicts, wanted, rows);
  };
}

function isDictionary({ data }: Column): boolean {
  return data.typeId === Type.Dictionary;
}

/** One for each entry of a dictionary, and a last one for null. */
interface Verdicts {
  readonly outcomes: readonly Outcome[];
  /** Absent if any entry fails. */
  readonly kept: Uint8Array | undefined;
}

function verdictsOf(node: Bound, wanted: boolean, entries: Data): Verdicts {
  const read = readerOf(entries);
  const evaluate = evaluatorOf(node, { readerOf: () => (entry) => (entry < entries.length ? read(entry) : null) });
  const outcomes = Array.from({ length: entries.length + 1 }, (_, entry) => evaluate(entry));
  const fails = outcomes.some((outcome) => outcome instanceof Failure);
  return { outcomes, kept: fails ? undefined : Uint8Array.from(outcomes, (outcome) => +(outcome === wanted)) };
}

function selectByEntry(
  { data, validity }: Column,
  { outcomes, kept }: Verdicts,
  wanted: boolean,
  rows: Uint32Array,
): Selected {
  const indices = int32sOf(dictionaryIndicesOf(data));
  const forNull = outcomes[outcomes.length - 1];
  if (!kept || (validity && forNull === wanted)) {
    return selectByRow((row) => (validity && !getBit(validity, row) ? forNull : outcomes[indices[row]]), wanted, rows);
  }
  const out = scratchFor(rows);
  const present = validity ? out.subarray(0, selectBits(validity, 0, rows, out)) : rows;
  return { rows: out.slice(0, selectEntries(indices, kept, present, out)) };
}
