import type { Heap } from '../kernels/heap.js';
import { KINDS, type Parsed, type PieceInput, type Reading, type Request, TAGS, TRAITS } from './parsed.js';
import type { Place } from './split.js';

/** The outcome of one reading, with its buffers still in the heap. */
interface Attempt {
  readonly reading: Reading;
  readonly traits: number;
  readonly values: number;
  readonly validity: number;
  readonly witnesses: Int32Array | undefined;
}

const [MICROSECONDS, NANOSECONDS] = [2, 3];
const QUOTED_TAG = 2;
/** The types that are inferred. The first that takes every cell is the one that the column is likeliest to get. */
const GUESSES: readonly Reading[] = [
  { kind: KINDS.integer, width: 8, first: 1, second: 0 },
  { kind: KINDS.float, width: 8, first: 0, second: 0 },
  { kind: KINDS.date, width: 4, first: 0, second: 0 },
  { kind: KINDS.timestamp, width: 8, first: MICROSECONDS, second: 0 },
  { kind: KINDS.boolean, width: 0, first: 0, second: 0 },
];

/** Turns the cells of one piece into Arrow's buffers. */
export class Converter {
  private readonly isJson: boolean;

  constructor(
    private readonly heap: Heap,
    /** The address of the piece's text. */
    private readonly start: number,
    private readonly input: PieceInput,
  ) {
    this.isJson = input.syntax.format === 'json';
  }

  /** A column that cannot be given as it is asked for is given as it is written. */
  column(place: Place, request: Request): Parsed {
    const converted = request.as === 'json' ? undefined : this.convert(place, request);
    if (converted) return converted;
    if (request.as === 'json' && this.input.purpose === 'survey') return { form: 'surveyed', length: place.length };
    return this.text(place, this.isJson ? 'json' : 'text') as Parsed;
  }

  private convert(place: Place, request: Request): Parsed | undefined {
    const { cells, length } = place;
    const tags = this.heap.kernels.tagsOf(cells, length) & ~TAGS.null;
    if (tags === 0) return { form: 'null', length };
    if (tags === TAGS.list) return this.list(place, request);
    if (tags === TAGS.object) return this.struct(place, request);
    if (tags & ~TAGS.scalar) return undefined;
    const { as } = request;
    const { purpose } = this.input;
    const asText = (witnesses?: Int32Array): Parsed | undefined =>
      tags & ~TAGS.string ? undefined : this.text(place, 'text', witnesses);
    if (purpose === 'read') {
      if (typeof as !== 'object') return as === 'text' ? asText() : undefined;
      return this.values(place, this.attempt(place, as));
    }
    const isSettled = request.isSettled && !(tags & ~TAGS.string);
    const attempt = isSettled ? undefined : this.guess(place, as);
    const witnesses = attempt?.witnesses;
    if (purpose === 'survey' && (attempt || isSettled)) return { form: 'surveyed', length, witnesses };
    const isDate = attempt?.reading.kind === KINDS.date || attempt?.reading.kind === KINDS.timestamp;
    const isText = as === 'text' || (this.isJson && !isDate && tags & TAGS.string);
    return (isText ? undefined : this.values(place, attempt)) ?? asText(witnesses);
  }

  private list(place: Place, request: Request): Parsed | undefined {
    if (this.input.purpose === 'read' && !request.item) return undefined;
    const { length } = place;
    const address = this.heap.kernels.allocate((length + 1) * 4);
    const items = place.items?.(address);
    const item = items && this.convert(items, request.item ?? {});
    if (!item) return undefined;
    return {
      form: 'list',
      length,
      validity: this.present(place),
      offsets: this.heap.wordsOut(address, length + 1),
      item,
    };
  }

  private struct(place: Place, request: Request): Parsed | undefined {
    const isReading = this.input.purpose === 'read';
    const members = isReading && !request.fields ? undefined : place.fields?.();
    if (!members) return undefined;
    const fields = new Map<string, Parsed>();
    for (const [name, member] of members) {
      const asked = request.fields?.get(name);
      if (isReading && !asked) continue;
      const parsed = this.convert(member, asked ?? {});
      if (!parsed) return undefined;
      fields.set(name, parsed);
    }
    return { form: 'struct', length: place.length, validity: this.present(place), fields };
  }

  private guess(place: Place, likeliest: Request['as']): Attempt | undefined {
    for (const reading of typeof likeliest === 'object' ? [likeliest, ...GUESSES] : GUESSES) {
      const attempt = this.attempt(place, reading);
      if (attempt)
        return attempt.traits & TRAITS.nanos ? this.attempt(place, { ...reading, first: NANOSECONDS }) : attempt;
    }
    return undefined;
  }

  private attempt({ cells, length }: Place, reading: Reading): Attempt | undefined {
    const { heap } = this;
    const { kernels } = heap;
    const { kind, width, first, second } = reading;
    const mark = kernels.heapTop();
    const values = width === 0 ? heap.newBitmap(length) : kernels.allocate(length * width);
    const validity = heap.newBitmap(length);
    const found = this.input.purpose === 'read' ? 0 : kernels.allocate(length * 8);
    const traits = kernels.readScalars(kind, width, first, second, cells, length, values, validity, found);
    if (traits >= 0)
      return { reading, traits, values, validity, witnesses: found ? this.witnesses(cells, found) : undefined };
    kernels.freeFrom(mark);
    return undefined;
  }

  private witnesses(cells: number, found: number): Int32Array {
    const { heap } = this;
    const witnesses = new Int32Array(heap.kernels.witnessesFound() * 4);
    for (let at = 0; at < witnesses.length; at += 4, found += 8) {
      const slot = heap.wordAt(found + 4);
      const [start, lengthAndTag] = [heap.wordAt(cells + slot * 8) - this.start, heap.wordAt(cells + slot * 8 + 4)];
      const quotes = Number(this.isJson && (lengthAndTag & 15) === QUOTED_TAG);
      witnesses.set([heap.wordAt(found), slot, start - quotes, start + (lengthAndTag >>> 4) + quotes], at);
    }
    return witnesses;
  }

  private values({ length }: Place, attempt: Attempt | undefined): Parsed | undefined {
    if (!attempt || attempt.traits & TRAITS.unusable) return undefined;
    const { reading, traits, witnesses } = attempt;
    const bytes = this.heap.copyOut(attempt.values, reading.width * length || Math.ceil(length / 8));
    const validity = this.heap.validityOut(attempt.validity, length);
    return { form: 'values', length, reading, traits, bytes, validity, witnesses };
  }

  private text(place: Place, form: 'text' | 'json', witnesses?: Int32Array): Parsed | undefined {
    const { heap } = this;
    const { cells, length } = place;
    const mark = heap.kernels.heapTop();
    const starts = heap.kernels.allocate((length + 1) * 4);
    const output = heap.kernels.allocate(this.input.bytes.length);
    const size = heap.kernels.copyText(cells, length, starts, output, form === 'json');
    if (size < 0) return undefined;
    const [offsets, bytes] = [heap.wordsOut(starts, length + 1), heap.copyOut(output, size)];
    heap.kernels.freeFrom(mark);
    return { form, length, offsets, bytes, validity: this.present(place), witnesses };
  }

  private present({ cells, length }: Place): Uint8Array | undefined {
    const bits = this.heap.newBitmap(length);
    this.heap.kernels.markPresent(cells, length, bits);
    return this.heap.validityOut(bits, length);
  }
}
