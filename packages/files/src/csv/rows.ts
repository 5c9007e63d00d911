// Papa Parse splits the fields: it is several times faster than csv-parse, and unlike uDSV it reports broken quoting.
import Papa from 'papaparse';
import { type InputFile, refusal } from '../input-file.js';
import { countLineEnds, countOf } from '../text/unicode.js';

export interface Dialect {
  readonly delimiter: string;
  /** Undefined where quotes are plain text. */
  readonly quote: string | undefined;
  readonly keepSpaces: boolean;
  /** What starts a line that is a comment, whatever follows. */
  readonly comment?: string;
}

export interface RowBlock {
  readonly rows: string[][];
  /** The line on which each row starts. */
  readonly lines: number[];
}

interface Parsed {
  readonly rows: string[][];
  /** Where a row starts that the text does not finish. */
  readonly rest: string;
  /** The text up to the first field whose quotes are broken. */
  readonly beforeFault: string | undefined;
}

/** Past this, a row is more likely a quote that was never closed. */
const LONGEST_ROW = 1 << 26;

/** Papa Parse does not say which cells had quotes, so `""` passes through it as text that no file has. */
const EMPTY_STAND_IN = '\uDC00\uD800\uD800';
/** A comment passes through it as a row of this alone, so that lines keep their numbers. */
export const COMMENT_STAND_IN = '\uDC00\uDC00\uD800';
const QUOTED_EMPTY = new WeakMap<readonly string[], Set<number>>();

/** Whether the cell was written as `""`. */
export function hasQuotedEmpty(row: readonly string[], at: number): boolean {
  return QUOTED_EMPTY.get(row)?.has(at) ?? false;
}

/** Splits text into rows, from `firstLine` on. Lines may end in LF, CRLF or CR, even within one file. */
export async function* rowBlocks(
  file: InputFile,
  text: AsyncIterable<string>,
  dialect: Dialect,
  firstLine: number,
): AsyncGenerator<RowBlock> {
  let line = firstLine;
  let pending = '';
  // A long row is parsed again only once its text has doubled.
  let wanted = 0;
  const parsePending = (end: number): RowBlock => {
    const { rows, rest, beforeFault } = parseRows(pending.slice(0, end), dialect);
    if (beforeFault !== undefined) {
      const problem = 'text follows the closing quote. Inside quotes a quote is written twice; or pass --quote none';
      throw refusal(file, placeAfter(beforeFault, line, dialect), problem);
    }
    const lineCount = countLineEnds(pending, end) - countLineEnds(rest);
    const lines = lineNumbers(rows, line, lineCount === rows.length);
    line += lineCount;
    pending = rest + pending.slice(end);
    wanted = pending.length * 2;
    return { rows, lines };
  };
  for await (const chunk of fromLine(text, firstLine)) {
    pending += chunk;
    const end = Math.max(chunk.lastIndexOf('\n'), chunk.lastIndexOf('\r')) + 1;
    if (end > 0 && pending.length >= wanted) yield parsePending(pending.length - chunk.length + end);
    if (pending.length > LONGEST_ROW)
      throw refusal(file, { line }, 'the row is over 64 MB long. Is a quote left open?');
  }
  if (pending === '') return;
  pending += '\n';
  yield parsePending(pending.length);
  if (pending !== '') {
    const place = placeAfter(
      pending.slice(0, parseRaw(pending, dialect, '\n', false).errors.at(-1)?.index),
      line,
      dialect,
    );
    throw refusal(
      file,
      place,
      'this quote is never closed, so the file may be truncated. If it is text, pass --quote none',
    );
  }
}

/** `text` ends with a line end. */
export function parseRows(text: string, dialect: Dialect): Parsed {
  const newline = text.includes('\r') ? '\r\n' : '\n';
  const mayHaveEmpty =
    text.includes(EMPTY_STAND_IN) || (dialect.quote !== undefined && text.includes(dialect.quote.repeat(2)));
  const mayHaveComment = dialect.comment !== undefined && text.includes(dialect.comment);
  if (!mayHaveEmpty && !mayHaveComment && (newline === '\n' || !/\r(?!\n)|(?<!\r)\n/.test(text))) {
    const { data, errors, meta } = parseRaw(text, dialect, newline, true);
    const tidy = errors.length === 0 && (dialect.keepSpaces || !data.some(hasPadding));
    if (tidy) return { rows: data, rest: text.slice(meta.cursor), beforeFault: undefined };
  }
  const tidied = tidy(text, dialect);
  const { data, errors, meta } = parseRaw(tidied, dialect, '\n', true);
  const beforeFault = errors.length > 0 ? tidied.slice(0, errors[0].index) : undefined;
  if (mayHaveEmpty) data.forEach(restoreEmpty);
  return { rows: data, rest: tidied.slice(meta.cursor), beforeFault };
}

function restoreEmpty(row: string[]): void {
  for (let at = row.indexOf(EMPTY_STAND_IN); at !== -1; at = row.indexOf(EMPTY_STAND_IN, at)) {
    row[at] = '';
    QUOTED_EMPTY.set(row, (QUOTED_EMPTY.get(row) ?? new Set<number>()).add(at));
  }
}

function parseRaw(text: string, dialect: Dialect, newline: '\n' | '\r\n', more: boolean): Papa.ParseResult<string[]> {
  const { delimiter, quote } = dialect;
  return new Papa.Parser({ delimiter, newline, quoteChar: quote, fastMode: quote ? undefined : true }).parse(
    text,
    0,
    more,
  );
}

function hasPadding(row: readonly string[]): boolean {
  for (const cell of row) {
    if (cell !== '' && (isPadding(cell.charCodeAt(0)) || isPadding(cell.charCodeAt(cell.length - 1)))) return true;
  }
  return false;
}

function isPadding(code: number): boolean {
  return code === 32 || code === 9 || code === 160;
}

/** Papa Parse knows one line end and no padding, so this evens out both. What is inside quotes stays as it is. */
function tidy(text: string, { delimiter, quote, keepSpaces, comment }: Dialect): string {
  const d = escaped(delimiter);
  const q = escaped(quote ?? '"');
  const padding = keepSpaces ? '' : `[${[' ', '\t', '\u00a0'].filter((space) => space !== delimiter).join('')}]*`;
  const quotedField = quote ? `${q}[^${q}]*(?:${q}${q}[^${q}]*)*${q}?` : '(?!)';
  const commentLine = comment ? `(?<![^\\r\\n])${comment.split('').map(escaped).join('')}[^\\r\\n]*` : '(?!)';
  const field = new RegExp(`(?:(${commentLine})|${padding}(${quotedField})?([^${d}\\r\\n]*))(${d}|\\r\\n?|\\n|$)`, 'g');
  return text.replace(field, (_, skipped, inQuotes = '', bare: string, end: string) => {
    if (skipped !== undefined) return COMMENT_STAND_IN + (end && '\n');
    let length = bare.length;
    while (!keepSpaces && length > 0 && isPadding(bare.charCodeAt(length - 1))) length--;
    const isEmpty = length === 0 && inQuotes === quote?.repeat(2);
    return (isEmpty ? EMPTY_STAND_IN : inQuotes + bare.slice(0, length)) + (end.startsWith('\r') ? '\n' : end);
  });
}

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function lineNumbers(rows: readonly string[][], first: number, oneLineEach: boolean): number[] {
  let line = first;
  return rows.map((row) => {
    const start = line++;
    if (!oneLineEach) for (const cell of row) line += countLineEnds(cell);
    return start;
  });
}

/** The line and the number of the field whose opening quote is the last character of `text`. */
function placeAfter(text: string, firstLine: number, dialect: Dialect): { line: number; column: number } {
  const column = parseRaw(text.slice(0, -1), dialect, '\n', false).data.at(-1)?.length ?? 1;
  return { line: firstLine + countOf(text, '\n'), column };
}

/** Skips lines without parsing them, since a title may hold any quotes. */
async function* fromLine(text: AsyncIterable<string>, firstLine: number): AsyncGenerator<string> {
  let toSkip = firstLine - 1;
  for await (const chunk of text) {
    const lineEnd = /\r\n?|\n/g;
    while (toSkip > 0 && lineEnd.test(chunk)) toSkip--;
    if (toSkip === 0) yield chunk.slice(lineEnd.lastIndex);
  }
}
