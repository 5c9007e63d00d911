// What ZONEMAP and BLOOMFILTER share. A file has a row for each zone, which is a span of one fragment and a summary of the
// values in it, and the set of the rows that are null. Both name rows by their addresses, even where ids are stable.
import { type Data, Field, Uint64 } from 'apache-arrow';
import { liveRowsOf, type Snapshot } from '../../commit/snapshot.js';
import { invalidInput } from '../../errors.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Bound } from '../../expr/bound.js';
import { readerOf } from '../../expr/run/read.js';
import { requirePositive } from '../../options/counts.js';
import type { AddressSpan, ColumnTest, Lookup } from '../kind.js';
import type { IndexFile, SegmentFiles } from '../segment/segment-files.js';
import { idsInEach, readAttachedSet, type StoredSet, sizeOfSet } from '../sets/stored-sets.js';

export const SPAN_FIELDS: readonly Field[] = ['fragment_id', 'zone_start', 'zone_length'].map(
  (name) => new Field(name, new Uint64(), false),
);
export const NULL_ROWS = 'null_bitmap';
export const ZONES_IN_STEP = 4096;
/** They are tested in one step. */
export const MOST_ZONES: number = 1 << 18;

const SPAN_BYTES = 64;

export interface Zones {
  readonly spans: readonly AddressSpan[];
  /** Old releases of Lance did not record them. */
  readonly nullRows: StoredSet | undefined;
  readonly retainedBytes: number;
}

/** `name` is that of the option. */
export function requireZoneRows(name: string, rows: number, { fragments }: Snapshot): number {
  requirePositive(name, rows);
  const zones = fragments.reduce((sum, fragment) => sum + Math.ceil(liveRowsOf(fragment) / rows), 0);
  if (zones <= MOST_ZONES) return rows;
  throw invalidInput(`With '${name}' at ${rows} the index would have ${zones} zones, and it can have ${MOST_ZONES}`);
}

export function readColumns(file: IndexFile, names: readonly string[]): Promise<Data[]> {
  return Promise.all(names.map((name) => file.read(name, [{ start: 0, end: file.rowCount }])));
}

export async function readZones(file: IndexFile, yielder: Yielder): Promise<Zones> {
  const columns = await readColumns(
    file,
    SPAN_FIELDS.map(({ name }) => name),
  );
  const [fragmentId, start, length] = columns.map((column) => readerOf(column));
  const spans: AddressSpan[] = [];
  for (let row = 0; row < file.rowCount; row++) {
    if (row % ZONES_IN_STEP === 0) await yielder.step();
    const first = Number(start(row));
    spans.push({ fragmentId: Number(fragmentId(row)), start: first, end: first + Number(length(row)) });
  }
  const nullRows = await readAttachedSet(file, NULL_ROWS);
  return { spans, nullRows, retainedBytes: 600 + SPAN_BYTES * spans.length + sizeOfSet(nullRows) };
}

function isNullTest(node: Bound): boolean {
  return node.kind === 'is' && node.value === null && node.operand.kind === 'column';
}

/** The exact answer to IS NULL and IS NOT NULL, where the index has it. */
export function lookUpNulls(
  files: SegmentFiles,
  nullRows: StoredSet | undefined,
  { node, wanted }: ColumnTest,
): Lookup | undefined {
  if (node.kind === 'not') return lookUpNulls(files, nullRows, { node: node.operand, wanted: !wanted });
  if (nullRows === undefined || !isNullTest(node)) return undefined;
  return { exact: true, share: 0, mostShare: 1, excludes: !wanted, ids: () => idsInEach([[nullRows]], files.yielder) };
}
