// A `VersionSequence` whose runs are all spans, read and written with no object for each. A change to scattered rows
// leaves about as many runs as rows, for which the generated code holds the event loop for a second.
import type { Steps } from '../exec/steps.js';

const RUNS_IN_STEP = 1 << 14;
/** Field 1 as a message, and fields 1 and 2 as numbers. Protobuf leaves out a number that is 0. */
const [MESSAGE, FIRST, SECOND] = [0x0a, 0x08, 0x10];
/** A run, its segment and its span each begin with a tag and a length of one byte. */
const HEADER_BYTES = 6;
const MOST_RUN_BYTES = HEADER_BYTES + 6 + 6 + 9;

export function* encodeVersions(versions: Float64Array): Steps<Uint8Array> {
  const bytes = new Uint8Array(countRuns(versions) * MOST_RUN_BYTES);
  let at = 0;
  for (let start = 0, end = 1, runs = 0; start < versions.length; start = end++) {
    if (runs++ % RUNS_IN_STEP === 0) yield;
    end = endOfRun(versions, start);
    const spanEnd = putNumber(bytes, putNumber(bytes, at + HEADER_BYTES, FIRST, start), SECOND, end);
    const runEnd = putNumber(bytes, spanEnd, SECOND, versions[start]);
    bytes[at] = bytes[at + 2] = bytes[at + 4] = MESSAGE;
    bytes[at + 1] = runEnd - at - 2;
    bytes[at + 3] = spanEnd - at - 4;
    bytes[at + 5] = spanEnd - at - 6;
    at = runEnd;
  }
  return bytes.slice(0, at);
}

function countRuns(versions: Float64Array): number {
  let runs = 1;
  for (let row = 1; row < versions.length; row++) if (versions[row] !== versions[row - 1]) runs++;
  return runs;
}

function endOfRun(versions: Float64Array, start: number): number {
  let end = start + 1;
  while (end < versions.length && versions[end] === versions[start]) end++;
  return end;
}

function putNumber(bytes: Uint8Array, start: number, tag: number, value: number): number {
  if (value === 0) return start;
  let [at, rest] = [start, value];
  bytes[at++] = tag;
  for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) bytes[at++] = (rest & 0x7f) | 0x80;
  bytes[at++] = rest;
  return at;
}

/** False if the bytes are in any other form, or damaged. `versions` may then be partly filled. */
export function* decodeVersionRuns(bytes: Uint8Array, versions: Float64Array): Steps<boolean> {
  let at = 0;
  const number = (tag: number, end: number): number => {
    if (at >= end || bytes[at] !== tag) return 0;
    let value = 0;
    for (let scale = 1; ++at < end; scale *= 0x80) {
      value += (bytes[at] & 0x7f) * scale;
      if (bytes[at] < 0x80) break;
    }
    at++;
    return value;
  };
  for (let count = 0, runs = 0; at < bytes.length; ) {
    if (runs++ % RUNS_IN_STEP === 0) yield;
    const runEnd = at + 2 + bytes[at + 1];
    const spanEnd = at + HEADER_BYTES + bytes[at + 5];
    const isSpan = bytes[at] === MESSAGE && bytes[at + 2] === MESSAGE && bytes[at + 4] === MESSAGE;
    const fits = bytes[at + 1] < 0x80 && bytes[at + 3] === bytes[at + 5] + 2 && spanEnd <= runEnd;
    if (!isSpan || !fits || runEnd > bytes.length) return false;
    at += HEADER_BYTES;
    const start = number(FIRST, spanEnd);
    const end = count + number(SECOND, spanEnd) - start;
    if (at !== spanEnd) return false;
    const version = number(SECOND, runEnd);
    if (at !== runEnd || !(end >= count && end <= versions.length) || !Number.isSafeInteger(version)) return false;
    if (end - count === 1) versions[count] = version;
    else versions.fill(version, count, end);
    count = end;
  }
  return true;
}
