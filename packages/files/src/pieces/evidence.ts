import type { Steps } from '@pennon/core/internal';
import { getBit } from '@pennon/core/internal/arrow';
import { bufferOf } from '../source.js';
import { inferType } from '../values/infer.js';
import { parseJson } from '../values/json.js';
import type { Shape } from '../values/shape.js';
import type { Parsed, Request, TextColumn } from './parsed.js';
import { readingOf } from './readings.js';

type LineOf = (slot: number) => number;

/** As in assembly/scalars.ts. */
const WITNESSES_OF_A_KIND = 4;
export const CELLS_IN_STEP = 2048;

/** Shows the shapes of a file's columns what its pieces hold, in order, so that they end as if they had seen every cell. */
export class Evidence {
  /** How often each shape has been shown each signature. */
  readonly #shown = new Map<Shape, Map<number, number>>();

  constructor(private readonly isJson: boolean) {}

  /** `bytes` is the piece's text. */
  *add(shape: Shape, parsed: Parsed, bytes: Buffer, lineOf: LineOf): Steps<void> {
    if (shape.kind === 'mixed') return;
    if (parsed.witnesses) yield* this.#addWitnesses(shape, parsed.witnesses, bytes, lineOf);
    else if (parsed.form === 'text' || parsed.form === 'json') yield* this.#addCells(shape, parsed, lineOf);
    else if (parsed.form === 'list') {
      shape.addJson([], lineOf(firstPresent(parsed)));
      if (shape.item) yield* this.add(shape.item, parsed.item, bytes, (slot) => lineOf(ownerOf(parsed.offsets, slot)));
    } else if (parsed.form === 'struct') {
      addKeys(shape, parsed.fields.keys(), lineOf(firstPresent(parsed)));
      for (const [key, member] of parsed.fields) {
        const field = shape.fields.get(key);
        if (field) yield* this.add(field, member, bytes, lineOf);
      }
    }
  }

  *#addWitnesses(shape: Shape, witnesses: Int32Array, bytes: Buffer, lineOf: LineOf): Steps<void> {
    const shown = this.#shown.get(shape) ?? new Map<number, number>();
    this.#shown.set(shape, shown);
    for (let at = 0; at < witnesses.length; at += 4) {
      const count = shown.get(witnesses[at]) ?? 0;
      if (count === WITNESSES_OF_A_KIND) continue;
      if (witnesses[at] !== 0) shown.set(witnesses[at], count + 1);
      const text = bytes.toString('latin1', witnesses[at + 2], witnesses[at + 3]);
      if (this.isJson) shape.addJson(parseJson(text), lineOf(witnesses[at + 1]));
      else shape.addText(text, lineOf(witnesses[at + 1]));
      if (at % CELLS_IN_STEP === 0) yield;
    }
  }

  *#addCells(shape: Shape, column: TextColumn, lineOf: LineOf): Steps<void> {
    const bytes = bufferOf(column.bytes);
    const isDone = (): boolean =>
      column.form === 'json' ? shape.kind === 'mixed' : shape.isSettled && (shape.hasStrings || !this.isJson);
    for (let slot = 0; slot < column.length && !isDone(); slot++) {
      const value = valueAt(column, bytes, slot);
      if (this.isJson) shape.addJson(value, lineOf(slot));
      else if (value) shape.addText(value as string, lineOf(slot));
      if (slot % CELLS_IN_STEP === CELLS_IN_STEP - 1) yield;
    }
  }
}

/** The cell or JSON value that the general readers would have had. `bytes` are the column's. */
export function valueAt({ form, validity, offsets }: TextColumn, bytes: Buffer, slot: number): unknown {
  if (validity && !getBit(validity, slot)) return null;
  const text = bytes.toString('utf8', offsets[slot], offsets[slot + 1]);
  return form === 'json' ? parseJson(text) : text;
}

export function addKeys(shape: Shape, keys: Iterable<string>, line = 0): void {
  shape.addJson(Object.fromEntries(Array.from(keys, (key) => [key, null])), line);
}

function firstPresent({ validity }: Parsed): number {
  let slot = 0;
  while (validity && !getBit(validity, slot)) slot++;
  return slot;
}

/** The list that an item is in. */
function ownerOf(offsets: Int32Array, item: number): number {
  let [low, high] = [0, offsets.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (offsets[middle] <= item) low = middle;
    else high = middle;
  }
  return low;
}

/** What the next piece will likely be wanted as. */
export function guessFrom(shape: Shape): Request {
  if (shape.kind === 'mixed') return { as: 'json' };
  if (shape.item) return { item: guessFrom(shape.item) };
  if (shape.kind === 'struct') return { fields: guessesFrom(shape.fields) };
  if (shape.kind === 'empty' || shape.kind === 'boolean') return {};
  if (shape.kind === 'text') return { as: 'text', isSettled: shape.isSettled && (shape.hasStrings || !shape.bare) };
  if (shape.kind === 'number' && !shape.numbers.point) return {};
  return { as: readingOf(inferType([shape]), shape.dates.orders[0]) };
}

export function guessesFrom(shapes: ReadonlyMap<string, Shape>): Map<string, Request> {
  return new Map(Array.from(shapes, ([key, shape]) => [key, guessFrom(shape)]));
}
