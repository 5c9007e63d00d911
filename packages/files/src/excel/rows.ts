import type { DecimalMark } from '../options.js';
import { readNumeral } from '../values/numbers.js';
import { readBoolean } from '../values/words.js';
import { RichText, type Workbook } from './workbook.js';
import { type Attributes, unescaped, type XmlHandlers } from './xml.js';

/** A row that has a value: its number, how many cells it has, and those as a line of CSV. */
export type SheetRow = readonly [number: number, width: number, line: string];

const MOST_COLUMNS = 16_384;
const MOST_ROWS = 1_048_576;

/** Follows the XML of a sheet. */
export class SheetRows implements XmlHandlers {
  /** Those that have not been taken yet. */
  readonly rows: SheetRow[] = [];
  width = 0;
  /** How many rows have more than one value. */
  wideRows = 0;
  /** For each column, the last row in which text looks like a number or a boolean. */
  readonly lookalikeRows: number[] = [];
  /** The first of each thing that a table cannot keep. */
  readonly odd: { merged?: string; uncomputed?: string; hidden?: string; comma?: string } = {};
  readonly #text = new RichText();
  #row = 0;
  #column = 0;
  #cells: string[] = [];
  #cell: Attributes = {};
  #value = '';
  #isFormula = false;

  /** `decimal` is the mark of the numbers that are stored as text. The others are spelled to match. */
  constructor(
    private readonly workbook: Workbook,
    private readonly decimal: DecimalMark = '.',
  ) {}

  readonly open = (tag: string, attributes: Attributes): void => {
    if (tag === 'c') {
      [this.#cell, this.#value, this.#isFormula] = [attributes, '', false];
      this.#column = attributes.r === undefined ? this.#column + 1 : columnOf(attributes.r);
      if (!(this.#column >= 0 && this.#column < MOST_COLUMNS)) throw new Error('a cell lies outside the sheet');
    } else if (tag === 'row') {
      const row = Number(attributes.r ?? this.#row + 1);
      if (!(Number.isInteger(row) && row > this.#row && row <= MOST_ROWS)) throw new Error('rows are out of order');
      [this.#row, this.#column, this.#cells] = [row, -1, []];
      if (attributes.hidden === '1' || attributes.hidden === 'true') this.odd.hidden ??= String(row);
    } else if (tag === 'f') this.#isFormula = true;
    else if (tag === 'mergeCell') this.odd.merged ??= attributes.ref;
    else this.#text.open(tag);
  };

  readonly close = (tag: string, content: string): void => {
    if (tag === 'v') this.#value = content;
    else if (tag === 'c') {
      const field = this.#field();
      if (field !== '') this.#cells[this.#column] = field;
    } else if (tag !== 'row') this.#text.close(tag, content);
    else if (this.#cells.length > 0) {
      this.width = Math.max(this.width, this.#cells.length);
      if (this.#cells.findIndex(Boolean) < this.#cells.length - 1) this.wideRows++;
      this.rows.push([this.#row, this.#cells.length, this.#cells.join(',')]);
    }
  };

  #field(): string {
    const [{ t: kind = 'n', s: style = '0', r: name }, value] = [this.#cell, this.#value];
    if (kind === 'inlineStr') return this.#quoted(this.#text.take());
    if (value === '') {
      if (this.#isFormula && kind !== 'str') this.odd.uncomputed ??= name ?? `row ${this.#row}`;
      return '';
    }
    if (kind === 'b') return String(value === '1' || value === 'true');
    if (kind === 's') {
      const text = this.workbook.strings[Number(value)];
      if (text === undefined) throw new Error('a cell names a text that is missing');
      return this.#quoted(text);
    }
    const number = kind === 'n' ? Number(value) : Number.NaN;
    if (!Number.isFinite(number)) return this.#quoted(unescaped(value));
    // Excel has only doubles, but other writers may keep every digit of an id.
    if (!Number.isSafeInteger(number) && /^-?\d+$/.test(value)) return value;
    const text = (this.workbook.spellings[Number(style)] ?? String)(number);
    return this.decimal === ',' && !text.includes(':') ? `"${text.replace('.', ',')}"` : text;
  }

  #quoted(text: string): string {
    if (text === '') return '';
    if (text.length < 64 && (readNumeral(text, this.decimal) ?? readBoolean(text)) !== undefined)
      this.lookalikeRows[this.#column] = this.#row;
    else if (text.length < 64 && /\d,\d/.test(text) && readNumeral(text, ','))
      this.odd.comma ??= this.#cell.r ?? `row ${this.#row}`;
    return `"${text.replaceAll('"', '""')}"`;
  }
}

/** `B7` is in column 1. */
function columnOf(cell: string): number {
  let column = 0;
  for (let at = 0; cell.charCodeAt(at) >= 65; at++) column = column * 26 + cell.charCodeAt(at) - 64;
  return column - 1;
}
