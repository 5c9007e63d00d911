import type { ColumnBatch } from '@pennon/core/internal/arrow';
import { type InputFile, quoted, refusal } from '../input-file.js';
import { readPieces, type TextColumnPlan } from '../pieces/read.js';
import type { FileReader, WantedColumn } from '../reader/file-reader.js';
import { type Text, withText } from '../text/decode.js';
import { countLineEnds, countOf } from '../text/unicode.js';
import { columnBuilder } from '../values/build.js';
import { takesEmptyText } from '../values/build-leaves.js';
import { readNumeral } from '../values/numbers.js';
import { Shape } from '../values/shape.js';
import { settleSpellings } from '../values/spellings.js';
import { withStandardQuotes } from './backslashes.js';
import { isComment } from './comments.js';
import { detectDialect } from './dialect.js';
import { findHeader } from './header.js';
import { type Layout, leastWidthOf, type OddLines, TOTALS, tellOfOddRows } from './layout.js';
import { surveyCsvPieces } from './pieces.js';
import { COMMENT_STAND_IN, hasQuotedEmpty, type RowBlock, rowBlocks } from './rows.js';

const SAMPLE_LINES = 50;
const LONGEST_SAMPLE = 1 << 24;
/** A word that also stands among this many of the last rows is a value. */
const ROWS_BEFORE_TOTALS = 200;

/** Reads a delimited file through, to find its layout and what each column holds. */
export function inspectCsv(file: InputFile): Promise<FileReader> {
  return withText(file, (text) => withStandardQuotes(file, text, (standard) => inspectText(file, standard)));
}

async function inspectText(file: InputFile, text: Text): Promise<FileReader> {
  const { dialect, rows, commentLine } = detectDialect(file, await sampleOf(file, text));
  tellOfOddRows(file, { comment: commentLine });
  const layout = { file, text, dialect, ...findHeader(file, rows) };
  const quick = await surveyCsvPieces(layout);
  const shapes = quick ? [...quick.plan.shapes.values()] : await survey(layout);
  file.source.origin?.lookalikeRows?.forEach((row, at) => {
    if (row >= layout.dataLine) shapes[at].hasStrings = true;
  });
  settleSpellings(shapes, file.options, dialect.delimiter);
  // Spreadsheets save the empty columns beside a table too.
  const used = shapes.flatMap((shape, at) =>
    layout.names[at] !== '' || shape.hasCells || file.options.headerLine === 0 ? at : [],
  );
  const columns = used.map((at) => ({ name: nameOf(layout, at), shape: shapes[at] }));
  const read = (wanted: readonly WantedColumn[]): AsyncIterable<ColumnBatch> => {
    const plans = wanted.map(({ index, field }) => {
      const { name, shape } = columns[index];
      return { key: String(used[index]), shape, field, build: columnBuilder(file, name, shape, field) };
    });
    const general = (): AsyncIterable<ColumnBatch> => readBatches(layout, plans);
    return quick ? readPieces(quick.plan, quick.pieces, plans, general) : general();
  };
  return { file, columns, read };
}

function nameOf({ file, names }: Layout, at: number): string {
  const byPosition = file.options.headerLine === 0 ? file.options.schema?.fields[at]?.name : undefined;
  return names[at] || (byPosition ?? `column_${at + 1}`);
}

async function sampleOf({ options }: InputFile, text: Text): Promise<string> {
  const wantedLines = SAMPLE_LINES + (options.headerLine || options.dataLine || 0);
  let sample = '';
  let lines = 0;
  for await (const chunk of text()) {
    sample += chunk;
    lines += countLineEnds(chunk);
    if (lines > wantedLines || sample.length > LONGEST_SAMPLE) {
      return sample.slice(0, Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r')) + 1);
    }
  }
  return `${sample}\n`;
}

async function survey(layout: Layout): Promise<Shape[]> {
  const { file, names } = layout;
  const shapes = names.map(() => new Shape(file.options));
  let last: RowBlock = { rows: [], lines: [] };
  const odd: OddLines = {};
  for await (const block of dataBlocks(layout, odd)) {
    shapes.forEach((shape, at) => {
      if (shape.isSettled) return;
      cellsOf(file, block, at, false).forEach((cell, row) => {
        if (cell !== null) shape.addText(cell, block.lines[row]);
      });
    });
    last = {
      rows: last.rows.concat(block.rows).slice(-ROWS_BEFORE_TOTALS),
      lines: last.lines.concat(block.lines).slice(-ROWS_BEFORE_TOTALS),
    };
  }
  if (last.rows.length > 0 && file.options.skipFooter === undefined) refuseTotals(file, last);
  tellOfOddRows(file, odd);
  return shapes;
}

function refuseTotals(file: InputFile, { rows, lines }: RowBlock): void {
  const cells = rows[rows.length - 1];
  const at = cells.findIndex((cell) => cell !== '' && TOTALS.test(cell));
  if (at === -1 || rows.length < 2 || rows.filter((row) => row[at] === cells[at]).length > 1) return;
  if (!cells.some((cell) => readNumeral(cell, '.') ?? readNumeral(cell, ',') ?? cell.startsWith('='))) return;
  const remedy = 'Pass --skip-footer 1 to leave it out, or --skip-footer 0 to load it';
  throw refusal(file, { line: lines[rows.length - 1] }, `${quoted(cells[at])} looks like a totals row. ${remedy}`);
}

async function* readBatches(layout: Layout, plans: readonly TextColumnPlan[]): AsyncGenerator<ColumnBatch> {
  for await (const block of dataBlocks(layout, {})) {
    const columns = plans.map(({ key, field, build }) =>
      build(cellsOf(layout.file, block, Number(key), takesEmptyText(field.type)), block.lines),
    );
    yield { length: block.rows.length, columns };
  }
}

function cellsOf({ options }: InputFile, { rows }: RowBlock, at: number, keepsEmpty: boolean): (string | null)[] {
  const nulls = options.null;
  return rows.map((row) => {
    const isValue = row[at] || (keepsEmpty && hasQuotedEmpty(row, at));
    return isValue && !nulls?.includes(row[at]) ? row[at] : null;
  });
}

/** The rows that hold data, each checked against the header's width. No block is empty. */
async function* dataBlocks(layout: Layout, odd: OddLines): AsyncGenerator<RowBlock> {
  const { file, text, dialect, names, dataLine } = layout;
  const { skipFooter: footer = 0, keepAllRows, comment, padRows } = file.options;
  const leastWidth = leastWidthOf(names);
  const held: RowBlock = { rows: [], lines: [] };
  // Only a line that would otherwise be refused, as the kernels have it too.
  const isGuessed = (row: readonly string[]): boolean =>
    !comment && ((row.length < leastWidth && !padRows) || row.slice(names.length).some((cell) => cell !== ''));
  for await (const { rows, lines } of rowBlocks(file, text(), dialect, dataLine)) {
    await file.work.yielder.step();
    rows.forEach((row, index) => {
      const line = lines[index];
      if (lines[index + 1] !== line + 1 && row.some((cell, at) => swallowsRows(layout, cell, at)))
        odd.swallowing ??= line;
      const isBlankLine = row.length === 1 && names.length > 1;
      if (row[0] === COMMENT_STAND_IN || (isComment(row, names.length) && isGuessed(row))) {
        if (row[0] !== COMMENT_STAND_IN) odd.comment ??= line;
      } else if ((isBlankLine || !keepAllRows) && row[0].trim() === '' && row.every((cell) => cell.trim() === '')) {
        if (!isBlankLine) odd.empty ??= line;
      } else if (!keepAllRows && repeatsHeader(row, names)) odd.header ??= line;
      else {
        held.rows.push(row);
        held.lines.push(line);
      }
    });
    const count = held.rows.length - footer;
    if (count <= 0) continue;
    const block = { rows: held.rows.splice(0, count), lines: held.lines.splice(0, count) };
    block.rows.forEach((row, index) => {
      if (row.length !== names.length) checkWidth(layout, row, block.lines[index], leastWidth);
    });
    yield block;
  }
}

/** Whether, without its quotes, a cell of this column would be the end of a row, whole rows and the start of another. */
function swallowsRows({ names, dialect }: Layout, cell: string, column: number): boolean {
  const counts = cell.split(/\r\n?|\n/).map((line, at) => countOf(line, dialect.delimiter) + (at === 0 ? column : 0));
  return (
    names.length > 1 &&
    counts.length > 1 &&
    counts.pop() === column &&
    counts.every((count) => count === names.length - 1)
  );
}

/** As files that were joined end to end have it, with or without their byte order mark. */
function repeatsHeader(row: readonly string[], names: readonly string[]): boolean {
  return names.length > 1 && row[1] === names[1] && names.every((name, at) => row[at]?.trim() === name);
}

function checkWidth({ file, names, dialect }: Layout, row: readonly string[], line: number, leastWidth: number): void {
  const counts = `the row has ${row.length} field${row.length === 1 ? '' : 's'}, but the header has ${names.length}`;
  const extra = row.findIndex((cell, at) => at >= names.length && cell !== '');
  if (extra !== -1) {
    const remedy = `Quote a value that holds ${JSON.stringify(dialect.delimiter)}, or check --delimiter and --header-line`;
    throw refusal(file, { line, column: extra + 1 }, `${counts}. ${remedy}`);
  }
  if (row.length >= leastWidth || file.options.padRows) return;
  const remedy =
    'If the file is not truncated, --pad-rows fills such rows with nulls, and --skip-footer drops last rows';
  throw refusal(file, { line, column: names[row.length] || row.length + 1 }, `${counts}. ${remedy}`);
}
