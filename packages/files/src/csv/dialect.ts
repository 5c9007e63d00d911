import { type InputFile, notify } from '../input-file.js';
import { countLineEnds } from '../text/unicode.js';
import { isComment, isMarked } from './comments.js';
import { COMMENT_STAND_IN, type Dialect, parseRows } from './rows.js';

/** One row from the top of a file. */
export interface SampleRow {
  readonly line: number;
  readonly cells: readonly string[];
  /** How many cells are not empty. */
  readonly filled: number;
}

interface Attempt {
  readonly dialect: Dialect;
  readonly rows: SampleRow[];
  /** Where it has left out a comment that nobody named. */
  readonly commentLine?: number;
}

/** In the order in which they win a tie: a comma is the likeliest to be part of a value. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 200;
const LONGEST_COMMENT = 1000;

/** `sample` is whole lines from the top of the file. */
export function detectDialect(file: InputFile, sample: string): Attempt {
  const { options, format } = file;
  const directive = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i.exec(sample);
  const givenLine = options.headerLine === 0 ? options.dataLine : options.headerLine;
  const firstLine = Math.max(givenLine ?? 1, directive ? 2 : 1);
  const text = sample
    .split(/(?<=\n|\r(?!\n))/)
    .slice(firstLine - 1)
    .join('');
  const quote = options.quote === 'none' ? undefined : (options.quote ?? '"');
  const attempt = (delimiter: string, comment = options.comment === 'none' ? undefined : options.comment): Attempt => {
    const dialect = { delimiter, quote, keepSpaces: options.keepSpaces ?? false, comment };
    const rows = sampleRows(text, dialect, firstLine).filter(({ cells }) => cells[0] !== COMMENT_STAND_IN);
    const found = comment === undefined && options.comment === undefined ? withoutComments(rows, givenLine) : rows;
    // Once a file has shown that it has comments, one that happens to have a row's fields is no row.
    const hasMore = found.length < rows.length && found.some(({ cells }, at) => at > 0 && cells[0].startsWith('# '));
    if (hasMore && !isMarked(found[0].cells))
      return { ...attempt(delimiter, '# '), commentLine: rows.find(({ cells }) => isMarked(cells))?.line };
    const commentLine = found[0] === rows[0] ? undefined : rows[0].line;
    return { dialect, rows: found.slice(0, SAMPLE_ROWS), commentLine };
  };
  const named = options.delimiter ?? directive?.[1];
  if (named !== undefined) return attempt(named);
  const usual = format === 'tsv' ? '\t' : ',';
  const attempts = DELIMITERS.filter((delimiter) => text.includes(delimiter)).map((delimiter) => attempt(delimiter));
  const scores = attempts.map(({ rows }) => regularity(rows));
  const best = Math.max(0, ...scores);
  if (best === 0) return attempt(usual);
  const found = attempts[scores.indexOf(best)];
  const { delimiter } = found.dialect;
  if (delimiter === usual || !isOneColumn(found.rows)) return found;
  const whole = attempt(usual);
  if (widthsOf(whole.rows).some((width) => width > 1)) return found;
  const mark = JSON.stringify(delimiter);
  notify(
    file,
    {},
    `read as one column, since its first line has no ${mark}. If that parts fields, pass --delimiter ${mark}`,
  );
  return whole;
}

/** Above the header, all goes up to the last line that is surely a comment. Any after that may be the header. */
function withoutComments(rows: SampleRow[], givenLine: number | undefined): SampleRow[] {
  const first = rows.findIndex(({ cells, filled }) => filled > 0 && !isMarked(cells));
  const width = commonest(widthsOf(rows.filter(({ cells }) => !isMarked(cells)))) ?? 1;
  const isSurely = ({ cells, line }: SampleRow): boolean => line !== givenLine && isComment(cells, width);
  const start = rows.slice(0, Math.max(0, first)).findLastIndex(isSurely) + 1;
  return rows.slice(start).filter((row) => !isSurely(row));
}

function widthsOf(rows: readonly SampleRow[]): number[] {
  return rows.filter(({ filled }) => filled > 0).map(({ cells }) => cells.length);
}

/** Below a line of one field, a table would have a gap above it, or even rows with numbers or many fields. */
function isOneColumn(rows: readonly SampleRow[]): boolean {
  const filled = rows.filter((row) => row.filled > 0);
  const start = filled.findIndex(({ cells }) => cells.length > 1);
  if (start < 1 || filled[0].cells[0].startsWith('#') || filled[start].line > filled[0].line + start) return false;
  const widths = widthsOf(filled.slice(start));
  const width = commonest(widths) ?? 1;
  if (width === 1 || widths.filter((count) => count === width).length < 0.75 * widths.length) return true;
  const hasNumbers = filled
    .slice(start + 1)
    .some(({ cells }) => cells.length > 1 && cells.some((cell) => /^[-\d][\d.,:/ -]*$/.test(cell)));
  return widths.length === 1 || (width === 2 && !hasNumbers);
}

/** Stops short of broken quoting, which the real pass reports. */
function sampleRows(text: string, dialect: Dialect, firstLine: number): SampleRow[] {
  const { rows, beforeFault } = parseRows(text, dialect);
  const faultLine = beforeFault === undefined ? Number.POSITIVE_INFINITY : firstLine + countLineEnds(beforeFault);
  let next = firstLine;
  const sample = rows.slice(0, SAMPLE_ROWS + LONGEST_COMMENT).map((cells) => {
    const line = next;
    next += 1 + countLineEnds(cells.join(' '));
    return { line, cells, filled: cells.filter((cell) => cell.trim() !== '').length };
  });
  return sample.filter(({ line }) => line < faultLine);
}

/** How many rows share the commonest width above one. A header of that width counts for most. */
function regularity(rows: readonly SampleRow[]): number {
  const widths = widthsOf(rows);
  const width = commonest(widths.filter((count) => count > 1));
  const share = widths.filter((count) => count === width).length / widths.length;
  if (width === undefined || (widths[0] === 1 && share < 0.25)) return 0;
  return share + (widths[0] === width ? 0.25 : 0) + (widths[0] > 1 ? 0.25 : 0) + Math.min(width, 3) / 1000;
}

/** The larger wins a tie. */
export function commonest(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || b - a)[0]?.[0];
}
