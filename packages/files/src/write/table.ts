import { type ColumnBatch, isText } from '@pennon/core/internal/arrow';
import { DataType, type Field, type Schema } from 'apache-arrow';
import stringWidth from 'string-width';
import { isNumeric, textCells, valueTypeOf } from './cells.js';
import { neutralize } from './terminal.js';

/** Widths come from the first rows, so that output starts at once and memory stays flat. */
const MEASURED_ROWS = 1000;
const MEASURED_CHARACTERS = 1 << 22;
const WIDEST_COLUMN = 80;

/** On a terminal, long text, bytes and nested values are cut. Numbers and times never are. */
export async function* tableLines(
  { fields }: Schema,
  batches: AsyncIterable<ColumnBatch>,
  terminal: boolean,
): AsyncGenerator<Iterable<string>> {
  const names = fields.map(({ name }) => neutralize(name));
  const limits = fields.map((field) => (terminal && mayBeLong(field) ? WIDEST_COLUMN : Number.POSITIVE_INFINITY));
  const rightAligned = fields.map(({ type }) => isNumeric(valueTypeOf(type)));
  let widths: number[] | undefined;
  let held: string[][] = [];
  let heldCharacters = 0;
  const flush = (): string[] => {
    const rows = widths ? held : [names, [], ...held];
    const used =
      widths ?? names.map((_, at) => Math.min(WIDEST_COLUMN, Math.max(...rows.map((row) => widthOf(row[at] ?? '')))));
    if (!widths) rows[1] = used.map((width) => '-'.repeat(width));
    [widths, held, heldCharacters] = [used, [], 0];
    return rows.map((row) =>
      row.map((cell, at) => align(cell, used[at], rightAligned[at], at === row.length - 1)).join('  '),
    );
  };
  for await (const { length, columns } of batches) {
    const cells = columns.map((data) => textCells(data));
    for (let row = 0; row < length; row++) {
      const texts = cells.map((cell, at) => shorten(cell(row) ?? 'NULL', limits[at]));
      held.push(texts);
      for (const text of texts) heldCharacters += text.length;
      if (held.length >= MEASURED_ROWS || heldCharacters >= MEASURED_CHARACTERS) yield flush();
    }
  }
  yield flush();
}

function mayBeLong(field: Field): boolean {
  const type = valueTypeOf(field.type);
  return isText(type) || DataType.isBinary(type) || DataType.isLargeBinary(type) || Boolean(type.children?.length);
}

function shorten(text: string, limit: number): string {
  return neutralize(text.length > limit ? `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…` : text);
}

function align(cell: string, width: number, right: boolean, last: boolean): string {
  const padding = ' '.repeat(Math.max(0, width - widthOf(cell)));
  if (right) return padding + cell;
  return last ? cell : cell + padding;
}

function widthOf(text: string): number {
  return text.length > WIDEST_COLUMN * 4 || /^[ -~\u00c0-\u024f]*$/.test(text) ? text.length : stringWidth(text);
}
