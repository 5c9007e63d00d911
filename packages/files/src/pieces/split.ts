import { Declined } from '../kernels/declined.js';
import type { Heap } from '../kernels/heap.js';
import type { CsvSyntax, JsonSyntax, Rows } from './parsed.js';

/** A column, or a field or the items within one, as cells in the heap. */
export interface Place {
  readonly cells: number;
  readonly length: number;
  /** Where the cells are lists. It writes their offsets. */
  items?(offsets: number): Place;
  /** Where the cells are objects. Undefined for those that only the general reader takes. */
  fields?(): Map<string, Place> | undefined;
}

interface Split {
  readonly rows: Rows;
  readonly columns: ReadonlyMap<string, Place>;
}

const CELL_BYTES = 8;
const DOUBLED_TAG = 3;
const NO_QUOTE = 256;
/** The fields of `Place` in assembly/json-places.ts. */
const PLACE = { key: 0, keyLength: 4, fieldCount: 8, item: 12, itemCount: 16, firstField: 20, next: 24 };
/** JavaScript's objects put the first sort before other keys, and may take the other for their prototype. */
const ODD_KEY = /^(?:\d+|__proto__)$/;

export function setDialect({ kernels }: Heap, { delimiter, quote, keepSpaces }: CsvSyntax): void {
  kernels.setDialect(delimiter.charCodeAt(0), quote?.charCodeAt(0) ?? NO_QUOTE, !keepSpaces);
}

export function splitCsv(heap: Heap, start: number, size: number, syntax: CsvSyntax): Split {
  const { kernels } = heap;
  const { names, leastWidth } = syntax;
  const end = start + size;
  setDialect(heap, syntax);
  heap.repeatsHeader = (cells, stride) =>
    names.every((name, at) => cellText(heap, cells + at * stride, syntax).trim() === name);
  // One more, for a row that is left out once it has been split.
  const capacity = Math.min(kernels.mostLines(start, end), Math.ceil((size + 1) / leastWidth)) + 1;
  const cells = kernels.allocate(capacity * names.length * CELL_BYTES);
  const lines = kernels.allocate(capacity * 4);
  const second = Buffer.from(names[1] ?? '');
  const name = heap.copyIn(second);
  const length = kernels.splitCsv(start, end, cells, lines, capacity, names.length, leastWidth, name, second.length);
  const places = names.map((_, at): Place => ({ cells: cells + at * capacity * CELL_BYTES, length }));
  for (const text of syntax.nulls.map((one) => Buffer.from(one))) {
    const address = heap.copyIn(text);
    for (const place of places) kernels.markNulls(place.cells, length, address, text.length);
  }
  const [header, empty, swallowing] = [0, 1, 2].map(kernels.oddRowLine).map((line) => (line < 0 ? undefined : line));
  return {
    rows: {
      lines: heap.wordsOut(lines, length),
      lineCount: kernels.csvLineCount(),
      lastRow: length > 0 ? kernels.lastRowStart() - start : undefined,
      oddRows: { header, empty, swallowing },
    },
    columns: new Map(places.map((place, at) => [String(at), place])),
  };
}

function cellText(heap: Heap, cell: number, { quote = '' }: CsvSyntax): string {
  const [start, lengthAndTag] = [heap.wordAt(cell), heap.wordAt(cell + 4)];
  const text = heap.bytes.toString('utf8', start, start + (lengthAndTag >>> 4));
  return (lengthAndTag & 15) === DOUBLED_TAG ? text.split(quote + quote).join(quote) : text;
}

export function splitJson(heap: Heap, start: number, size: number, syntax: JsonSyntax, isLast: boolean): Split {
  const { kernels } = heap;
  const { inArray, mostColumns, mostFields } = syntax;
  // The shortest row is `{}`.
  const lines = kernels.allocate(2 * size + 4);
  const root = kernels.splitJson(start, start + size, lines, inArray, isLast, mostColumns, mostFields);
  const length = heap.wordAt(root + PLACE.itemCount);

  const placeAt = (address: number, slots: number): Place => ({
    cells: kernels.cellsOfPlace(address, slots),
    length: slots,
    items(offsets) {
      kernels.listOffsets(address, slots, offsets);
      return placeAt(heap.wordAt(address + PLACE.item), heap.wordAt(address + PLACE.itemCount));
    },
    fields: () => fieldsAt(address, slots, mostFields),
  });
  const fieldsAt = (address: number, slots: number, most: number): Map<string, Place> | undefined => {
    if (heap.wordAt(address + PLACE.fieldCount) > most) return undefined;
    const fields = new Map<string, Place>();
    for (let field = heap.wordAt(address + PLACE.firstField); field !== 0; field = heap.wordAt(field + PLACE.next)) {
      const key = heap.wordAt(field + PLACE.key);
      const name = JSON.parse(heap.bytes.toString('utf8', key - 1, key + heap.wordAt(field + PLACE.keyLength) + 1));
      if (fields.has(name) || ODD_KEY.test(name)) return undefined;
      fields.set(name, placeAt(field, slots));
    }
    return fields;
  };

  const columns = fieldsAt(root, length, mostColumns);
  if (!columns) throw new Declined();
  return { rows: { lines: heap.wordsOut(lines, length), lineCount: kernels.jsonLineCount() }, columns };
}
