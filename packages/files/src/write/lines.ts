import { type ColumnBatch, isText } from '@pennon/core/internal/arrow';
import type { Schema } from 'apache-arrow';
import { type CellStyle, objectCells, textCells, valueTypeOf } from './cells.js';
import { neutralize } from './terminal.js';

/** What a spreadsheet runs as a formula, unless it is just a number. */
const FORMULA = /^(?![+-]?\d+(?:\.\d+)?$)(?:\s*[=+\-@＝＋－＠]|[\t\r])/;
/** Also the delimiters of other locales, where a split would bare the rest of the cell as a formula. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

export interface CsvStyle extends CellStyle {
  /** Spells out control characters. */
  readonly terminal?: boolean;
  readonly formulaGuard?: boolean;
  readonly header?: boolean;
  readonly delimiter?: string;
  /** Hears of each text that is guarded. */
  onFormula?(column: string, text: string): void;
}

export async function* csvLines(
  { fields }: Schema,
  batches: AsyncIterable<ColumnBatch>,
  style: CsvStyle,
): AsyncGenerator<Iterable<string>> {
  const { terminal, formulaGuard = true, delimiter = ',', onFormula } = style;
  const field = (text: string | null, userText: boolean, at: number): string => {
    if (text === null) return '';
    const isFormula = userText && formulaGuard && FORMULA.test(text);
    if (isFormula) onFormula?.(fields[at].name, text);
    const inert = isFormula ? `'${text}` : text;
    const shown = terminal ? neutralize(inert) : inert;
    return NEEDS_QUOTES.test(shown) || (delimiter !== ',' && shown.includes(delimiter))
      ? `"${shown.replaceAll('"', '""')}"`
      : shown;
  };
  const userText = fields.map(({ type }) => isText(valueTypeOf(type)));
  // The header waits for the first batch, so that a scan that fails at once prints nothing.
  let header = style.header === false ? [] : [fields.map(({ name }, at) => field(name, true, at)).join(delimiter)];
  for await (const { length, columns } of batches) {
    const cells = columns.map((data) => textCells(data, style));
    yield header;
    header = [];
    yield linesOf(length, (row) => cells.map((cell, at) => field(cell(row), userText[at], at)).join(delimiter));
  }
  yield header;
}

export async function* jsonLines(
  { fields }: Schema,
  batches: AsyncIterable<ColumnBatch>,
  style: CellStyle,
): AsyncGenerator<Iterable<string>> {
  const names = fields.map(({ name }) => name);
  for await (const { length, columns } of batches) {
    const object = objectCells(names, columns, style);
    yield linesOf(length, (row) => neutralize(object(row)));
  }
}

function* linesOf(count: number, line: (row: number) => string): Generator<string> {
  for (let row = 0; row < count; row++) yield line(row);
}
