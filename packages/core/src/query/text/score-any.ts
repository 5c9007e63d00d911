// Block-max MaxScore, a window of documents at a time. The tokens whose bounds in the window do not add up to the sink's
// floor cannot bring a document in by themselves, so they are only looked up for documents that the others bring.
import type { Steps } from '../../exec/steps.js';
import { BASE, POSTINGS_IN_STEP } from '../../indices/inverted/postings/postings.js';
import { type Cursor, END, type Sink } from './cursor.js';

const WINDOW = 8192;
// No step ends within a window, so every query can use these. A score counts only while its bit is set.
const SCORES = new Float64Array(WINDOW);
const TOUCHED = new Int32Array(WINDOW / 32);
// These keep a window short when the query is long.
const POSTINGS_IN_WINDOW = 2 ** 18;
const MOST_MINOR_TOKENS = 64;

/** Scores the documents that have any of the tokens. */
export function* scoreAny(cursors: Cursor[], sink: Sink): Steps<void> {
  let [postings, span] = [0, 1];
  for (const { documents } of cursors.map((cursor) => cursor.postings)) {
    postings += documents.length;
    span = Math.max(span, documents.at(-1) ?? 0);
  }
  const window = Math.min(WINDOW, Math.ceil((POSTINGS_IN_WINDOW * span) / postings));
  while (scoreWindows(cursors, sink, window)) yield;
}

/** Whether there is more to do. */
function scoreWindows(cursors: Cursor[], sink: Sink, window: number): boolean {
  for (let work = 0; work < POSTINGS_IN_STEP; work += 16 * cursors.length) {
    let start = END;
    for (const cursor of cursors) start = Math.min(start, cursor.document);
    if (start === END) return false;
    const end = Math.min(END, start + window);
    let total = 0;
    for (const cursor of cursors) {
      total += cursor.boundBefore(end);
      work -= cursor.at;
    }
    if (total > sink.floor) scoreWindow(cursors, sink, start, end, total);
    for (const cursor of cursors) {
      cursor.seek(end);
      work += cursor.at;
    }
  }
  return true;
}

function scoreWindow(cursors: Cursor[], sink: Sink, start: number, end: number, total: number): void {
  sortByBound(cursors);
  TOUCHED.fill(0);
  let [minor, minorBound] = [0, 0];
  const mostMinor = Math.min(MOST_MINOR_TOKENS, cursors.length - 1);
  while (minor < mostMinor && minorBound + cursors[minor].bound <= sink.floor) minorBound += cursors[minor++].bound;
  for (let at = minor; at < cursors.length; at++)
    accumulate(cursors[at], start, end, sink.floor - (total - cursors[at].bound));
  for (let word = 0; word < (end - start + 31) >>> 5; word++) {
    for (let bits = TOUCHED[word]; bits !== 0; bits &= bits - 1) {
      const offset = 32 * word + 31 - Math.clz32(bits & -bits);
      const score = SCORES[offset];
      if (score + minorBound > sink.floor) complete(cursors, minor, minorBound, start + offset, score, sink);
    }
  }
}

/** They are few, and nearly in order from the window before. */
function sortByBound(cursors: Cursor[]): void {
  if (cursors.length > 16) return void cursors.sort((a, b) => a.bound - b.bound);
  for (let next = 1; next < cursors.length; next++) {
    const cursor = cursors[next];
    let at = next;
    for (; at > 0 && cursors[at - 1].bound > cursor.bound; at--) cursors[at] = cursors[at - 1];
    cursors[at] = cursor;
  }
}

/** A document that gets no more than `useless` from this token stays under the floor, whatever the others give. */
function accumulate(cursor: Cursor, start: number, end: number, useless: number): void {
  const { documents, frequencies, lengths } = cursor.postings;
  const { weight, lengthFactor } = cursor;
  while (cursor.document < end) {
    const { stretchEnd } = cursor;
    if (cursor.stretchBound <= useless) {
      if (documents[stretchEnd - 1] >= end) return;
      cursor.at = stretchEnd;
      continue;
    }
    let { at } = cursor;
    for (; at < stretchEnd && documents[at] < end; at++) {
      const score = (weight * frequencies[at]) / (frequencies[at] + BASE + lengthFactor * lengths[at]);
      if (score <= useless) continue;
      const offset = documents[at] - start;
      const bit = 1 << (offset & 31);
      SCORES[offset] = (TOUCHED[offset >>> 5] & bit) === 0 ? score : SCORES[offset] + score;
      TOUCHED[offset >>> 5] |= bit;
    }
    cursor.at = at;
  }
}

function complete(cursors: Cursor[], minor: number, bound: number, document: number, major: number, sink: Sink): void {
  let score = major;
  for (let at = minor - 1, left = bound; at >= 0; left -= cursors[at--].bound) {
    if (score + left <= sink.floor) return;
    if (cursors[at].seek(document) === document) score += cursors[at].score;
  }
  if (score > sink.floor) sink.add(document, score);
}
