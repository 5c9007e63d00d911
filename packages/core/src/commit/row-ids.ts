import { corrupt, unsupported } from '../errors.js';
import type { Steps } from '../exec/steps.js';
import { decodeMessage, getUint64, setUint64, viewOf } from '../file/bytes.js';
import { type PackedNumbers, RowIdSequence, type Segment, VersionSequence } from '../generated/row_ids.js';
import type { Fragment } from './snapshot.js';
import { decodeVersionRuns } from './version-runs.js';

export { encodeVersions } from './version-runs.js';

/** Below this, a run of ids costs less as part of a list than as a segment of its own. */
const SHORTEST_SPAN = 16;
const IDS_IN_STEP = 1 << 16;
const WIDTHS = { u16: 2, u32: 4, u64: 8 };

/** The stable id of each of a fragment's rows, deleted ones included. */
export function* decodeRowIds(fragment: Fragment): Steps<Float64Array> {
  if (fragment.rowIds === undefined)
    throw unsupported(`Fragment ${fragment.id} keeps its row ids outside the manifest`);
  const { segments } = decodeMessage(RowIdSequence, fragment.rowIds, 'A row id list');
  // Checked first, so that a damaged count of rows allocates nothing.
  if (segments.reduce((most, segment) => most + mostIdsIn(segment), 0) < fragment.physicalRows)
    throw tooFewIds(fragment);
  const ids = new Float64Array(fragment.physicalRows);
  let count = 0;
  const add = (id: number): void => {
    if (count === ids.length) throw corrupt(`Fragment ${fragment.id} has more row ids than rows`);
    ids[count++] = id;
  };
  for (const segment of segments) yield* visit(segment, add);
  if (count < ids.length) throw tooFewIds(fragment);
  return ids;
}

function tooFewIds({ id }: Fragment): Error {
  return corrupt(`Fragment ${id} has fewer row ids than rows`);
}

function mostIdsIn({ form }: Segment): number {
  if (form === undefined) throw unknownForm();
  if (form.$case === 'sorted' || form.$case === 'unsorted') return packedOf(form.value).length;
  return form.value.end - form.value.start;
}

function unknownForm(): Error {
  return unsupported('A row id list is in an unknown form');
}

/** The version of each row. Lance reads a fragment that records none as written by version 1. */
export function* decodeVersions(bytes: Uint8Array | undefined, rows: number): Steps<Float64Array> {
  const versions = new Float64Array(rows).fill(1);
  if (bytes === undefined || (yield* decodeVersionRuns(bytes, versions))) return versions;
  versions.fill(1);
  let count = 0;
  for (const run of decodeMessage(VersionSequence, bytes, 'A version list').runs) {
    yield* visit(run.rows, () => {
      if (count === rows) throw corrupt('A fragment has more row versions than rows');
      versions[count++] = run.version;
    });
  }
  return versions;
}

function visit(segment: Segment | undefined, add: (id: number) => void): Steps<void> {
  const { length, idAt } = placesOf(segment);
  return eachIndex(length, (index) => {
    const id = idAt(index);
    if (id >= 0) add(id);
  });
}

function* eachIndex(count: number, work: (index: number) => void): Steps<void> {
  const run = (start: number, end: number): void => {
    for (let index = start; index < end; index++) work(index);
  };
  for (let start = 0; start < count; start += IDS_IN_STEP) {
    yield;
    run(start, Math.min(count, start + IDS_IN_STEP));
  }
}

/** The places of a segment, each of which has an id, or -1. */
interface Places {
  readonly length: number;
  idAt(index: number): number;
}

function placesOf(segment: Segment | undefined): Places {
  const form = segment?.form;
  if (form === undefined) throw unknownForm();
  if (form.$case === 'sorted' || form.$case === 'unsorted') return packedOf(form.value);
  const { start, end } = form.value;
  if (form.$case === 'span') return { length: end - start, idAt: (index) => start + index };
  if (form.$case === 'spanWithBitmap') {
    const { present } = form.value;
    const length = Math.min(end - start, present.length * 8);
    return { length, idAt: (index) => ((present[index >> 3] >> (index & 7)) & 1 ? start + index : -1) };
  }
  const packed = packedOf(form.value.holes);
  const holes = new Set(Array.from({ length: packed.length }, (_, index) => packed.idAt(index)));
  return { length: end - start, idAt: (index) => (holes.has(start + index) ? -1 : start + index) };
}

function packedOf(numbers: PackedNumbers | undefined): Places {
  if (numbers?.width === undefined) throw unsupported('A row id list has an unknown width');
  const { $case: width, value } = numbers.width;
  const [view, size] = [viewOf(value.values), WIDTHS[width]];
  const idAt = (index: number): number => {
    if (size === 8) return getUint64(view, index * 8);
    return value.base + (size === 4 ? view.getUint32(index * 4, true) : view.getUint16(index * 2, true));
  };
  return { length: Math.floor(view.byteLength / size), idAt };
}

export function spanOfRowIds(start: number, count: number): Uint8Array {
  return RowIdSequence.encode({ segments: [span(start, start + count)] }).finish();
}

export function* encodeRowIds(ids: Float64Array): Steps<Uint8Array> {
  const segments: Segment[] = [];
  let listed = 0;
  for (let start = 0, end = 1, pauseAt = 0; start < ids.length; start = end++) {
    if (start >= pauseAt) {
      pauseAt = start + IDS_IN_STEP;
      yield;
    }
    while (end < ids.length && ids[end] === ids[end - 1] + 1) end++;
    if (end - start < SHORTEST_SPAN) continue;
    if (start > listed) segments.push(yield* list(ids.subarray(listed, start)));
    segments.push(span(ids[start], ids[end - 1] + 1));
    listed = end;
  }
  if (ids.length > listed) segments.push(yield* list(ids.subarray(listed)));
  return RowIdSequence.encode({ segments }).finish();
}

export function uniformVersions(version: number, rows: number): Uint8Array {
  return VersionSequence.encode({ runs: [{ rows: span(0, rows), version }] }).finish();
}

function span(start: number, end: number): Segment {
  return { form: { $case: 'span', value: { start, end } } };
}

function* list(ids: Float64Array): Steps<Segment> {
  let ascending = true;
  yield* eachIndex(ids.length - 1, (index) => {
    ascending &&= ids[index] < ids[index + 1];
  });
  const [start, end] = [ids[0], ids[ids.length - 1] + 1];
  if (ascending && end - start < ids.length * 64) {
    const present = new Uint8Array(Math.ceil((end - start) / 8));
    yield* eachIndex(ids.length, (index) => {
      present[(ids[index] - start) >> 3] |= 1 << ((ids[index] - start) & 7);
    });
    return { form: { $case: 'spanWithBitmap', value: { start, end, present } } };
  }
  const values = new Uint8Array(ids.length * 8);
  const view = viewOf(values);
  yield* eachIndex(ids.length, (index) => setUint64(view, index * 8, ids[index]));
  return {
    form: { $case: ascending ? 'sorted' : 'unsorted', value: { width: { $case: 'u64', value: { base: 0, values } } } },
  };
}
