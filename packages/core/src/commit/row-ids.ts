import { corrupt, unsupported } from '../errors.js';
import { decodeMessage, getUint64, setUint64, viewOf } from '../file/bytes.js';
import { type PackedNumbers, RowIdSequence, type Segment, VersionSequence } from '../generated/row_ids.js';
import type { Fragment } from './snapshot.js';
import { decodeVersionRuns } from './version-runs.js';

export { encodeVersions } from './version-runs.js';

/** Below this, a run of ids costs less as part of a list than as a segment of its own. */
const SHORTEST_SPAN = 16;

/** The stable id of each of a fragment's rows, deleted ones included. */
export function decodeRowIds(fragment: Fragment): Float64Array {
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
  for (const segment of segments) visit(segment, add);
  if (count < ids.length) throw tooFewIds(fragment);
  return ids;
}

function tooFewIds({ id }: Fragment): Error {
  return corrupt(`Fragment ${id} has fewer row ids than rows`);
}

function mostIdsIn({ form }: Segment): number {
  if (form === undefined) throw unknownForm();
  if (form.$case === 'sorted' || form.$case === 'unsorted') return unpack(form.value).length;
  return form.value.end - form.value.start;
}

function unknownForm(): Error {
  return unsupported('A row id list is in an unknown form');
}

/** The version of each row. Lance reads a fragment that records none as written by version 1. */
export function decodeVersions(bytes: Uint8Array | undefined, rows: number): Float64Array {
  const versions = new Float64Array(rows).fill(1);
  if (bytes === undefined || decodeVersionRuns(bytes, versions)) return versions;
  versions.fill(1);
  let count = 0;
  for (const run of decodeMessage(VersionSequence, bytes, 'A version list').runs) {
    visit(run.rows, () => {
      if (count === rows) throw corrupt('A fragment has more row versions than rows');
      versions[count++] = run.version;
    });
  }
  return versions;
}

function visit(segment: Segment | undefined, add: (id: number) => void): void {
  const form = segment?.form;
  if (form === undefined) throw unknownForm();
  if (form.$case === 'sorted' || form.$case === 'unsorted') {
    for (const id of unpack(form.value)) add(id);
    return;
  }
  const { start, end } = form.value;
  if (form.$case === 'spanWithBitmap') {
    const { present } = form.value;
    const length = Math.min(end - start, present.length * 8);
    for (let index = 0; index < length; index++) if ((present[index >> 3] >> (index & 7)) & 1) add(start + index);
    return;
  }
  const holes = new Set(form.$case === 'spanWithHoles' ? unpack(form.value.holes) : []);
  for (let id = start; id < end; id++) if (!holes.has(id)) add(id);
}

function unpack(numbers: PackedNumbers | undefined): Float64Array {
  if (numbers?.width === undefined) throw unsupported('A row id list has an unknown width');
  const { $case: width, value } = numbers.width;
  const view = viewOf(value.values);
  const size = { u16: 2, u32: 4, u64: 8 }[width];
  return Float64Array.from({ length: Math.floor(view.byteLength / size) }, (_, index) => {
    if (size === 8) return getUint64(view, index * 8);
    return value.base + (size === 4 ? view.getUint32(index * 4, true) : view.getUint16(index * 2, true));
  });
}

export function spanOfRowIds(start: number, count: number): Uint8Array {
  return RowIdSequence.encode({ segments: [span(start, start + count)] }).finish();
}

export function encodeRowIds(ids: Float64Array): Uint8Array {
  const segments: Segment[] = [];
  let listed = 0;
  const listUpTo = (end: number): void => {
    if (end > listed) segments.push(list(ids.subarray(listed, end)));
  };
  for (let start = 0, end = 1; start < ids.length; start = end++) {
    while (end < ids.length && ids[end] === ids[end - 1] + 1) end++;
    if (end - start < SHORTEST_SPAN) continue;
    listUpTo(start);
    segments.push(span(ids[start], ids[end - 1] + 1));
    listed = end;
  }
  listUpTo(ids.length);
  return RowIdSequence.encode({ segments }).finish();
}

export function uniformVersions(version: number, rows: number): Uint8Array {
  return VersionSequence.encode({ runs: [{ rows: span(0, rows), version }] }).finish();
}

function span(start: number, end: number): Segment {
  return { form: { $case: 'span', value: { start, end } } };
}

function list(ids: Float64Array): Segment {
  const ascending = ids.every((id, index) => index === 0 || id > ids[index - 1]);
  const [start, end] = [ids[0], ids[ids.length - 1] + 1];
  if (ascending && end - start < ids.length * 64) {
    const present = new Uint8Array(Math.ceil((end - start) / 8));
    for (const id of ids) present[(id - start) >> 3] |= 1 << ((id - start) & 7);
    return { form: { $case: 'spanWithBitmap', value: { start, end, present } } };
  }
  const values = new Uint8Array(ids.length * 8);
  const view = viewOf(values);
  for (let index = 0; index < ids.length; index++) setUint64(view, index * 8, ids[index]);
  return {
    form: { $case: ascending ? 'sorted' : 'unsorted', value: { width: { $case: 'u64', value: { base: 0, values } } } },
  };
}
