import { quoted } from '../input-file.js';
import type { DateOrder, DecimalMark, FileOptions } from '../options.js';
import type { Shape } from './shape.js';

/**
 * Decides each column's decimal mark and date order. One writer made the whole file, so a column that proves a spelling
 * settles it for the others. `delimiter` is undefined for JSON.
 */
export function settleSpellings(columns: Iterable<Shape>, options: FileOptions, delimiter?: string): void {
  const shapes = [...columns].flatMap(leavesOf);
  const marks = new Set(shapes.flatMap((shape) => provenMark(shape) ?? []));
  const orders = new Set(shapes.flatMap((shape) => provenOrder(shape) ?? []));
  for (const shape of shapes) {
    settleDecimal(shape, marks, delimiter);
    settleDateOrder(shape, orders, options);
  }
}

function leavesOf(shape: Shape): Shape[] {
  return shape.item ? leavesOf(shape.item) : [shape, ...[...shape.fields.values()].flatMap(leavesOf)];
}

function provenMark({ kind, numbers: { point, comma, code } }: Shape): DecimalMark | undefined {
  if (kind !== 'number' || code || (point && comma) || !(point ?? comma)?.certain) return undefined;
  return point ? '.' : ',';
}

function provenOrder({ kind, dates }: Shape): DateOrder | undefined {
  return kind === 'date' && dates.orders.length === 1 ? dates.orders[0] : undefined;
}

function settleDecimal(shape: Shape, proven: ReadonlySet<DecimalMark>, delimiter: string | undefined): void {
  const { point, comma, unclearPoint, unclearComma } = shape.numbers;
  shape.decimal = point ? '.' : ',';
  // Beside decimal points, a quoted "1,2" is a list.
  if (!point && proven.has('.') && delimiter === ',' && shape.kind === 'number') shape.kind = 'text';
  // Where commas do not part the fields, a decimal comma is the custom.
  if (!point && delimiter !== ',') shape.numbers.spellings.commas = undefined;
  const unclear = unclearComma ?? unclearPoint;
  if (!point || !comma || !unclear || shape.kind !== 'number') return;
  if (proven.size === 1 && proven.has('.')) return;
  if (proven.size === 1 && (delimiter === ';' || !unclearPoint)) shape.decimal = ',';
  else if (unclearComma || delimiter === ';' || proven.size === 1) {
    const problem = `${quoted(unclear.text)} is ambiguous: its ${unclearComma ? 'comma' : 'point'} may mark decimals or thousands`;
    shape.doubt = { line: unclear.line, problem: `${problem}. Name the decimal mark with --decimal . or --decimal ,` };
  }
}

function settleDateOrder(shape: Shape, proven: ReadonlySet<DateOrder>, options: FileOptions): void {
  const { orders, unclear, shortYear } = shape.dates;
  shape.dateOrder = orders.length > 1 && unclear && proven.size === 1 ? [...proven][0] : orders[0];
  if (shape.kind !== 'date' || options.dateOrder) return;
  if (shortYear) {
    const problem = `${quoted(shortYear.text)} is ambiguous: it has a two-digit year`;
    const remedy = 'Pass --date-order dmy, mdy or ymd to read years as 1969 to 2068';
    shape.doubt = { line: shortYear.line, problem: `${problem}. ${remedy}, or --type COLUMN=string to keep the text` };
  } else if (orders.length > 1 && unclear && proven.size !== 1) {
    const problem = `the date ${quoted(unclear.text)} is ambiguous: no value shows whether day or month comes first`;
    shape.doubt = { line: unclear.line, problem: `${problem}. Pass --date-order dmy or --date-order mdy` };
  }
}
