import { type InputFile, notify, quoted, refusal } from '../input-file.js';
import { countLineEnds } from '../text/unicode.js';
import { Shape } from '../values/shape.js';
import { isSparkPart } from './backslashes.js';
import { commonest, type SampleRow } from './dialect.js';

export interface Header {
  /** Empty for a column without a name. */
  readonly names: readonly string[];
  readonly dataLine: number;
}

type CellKind = 'empty' | 'text' | 'number' | 'date' | 'boolean';

const LONGEST_PREAMBLE = 30;
const UNIT = /^(?:[([].*[)\]]|\p{Sc}|%|°.?|[kmcµ]?[gmsl]|EUR|USD)$/u;

/** Finds the column names among the first rows, below any title. Refuses rows that could be either names or data. */
export function findHeader(file: InputFile, sample: readonly SampleRow[]): Header {
  const { headerLine, dataLine } = file.options;
  const rows = sample.filter(({ filled }) => filled > 0);
  if (rows.length === 0)
    throw refusal(file, {}, headerLine ? `there is nothing from line ${headerLine} on` : 'the file is empty');
  if (headerLine === 0) return { names: rows[0].cells.map(() => ''), dataLine: rows[0].line };
  const kinds = columnKinds(rows.slice(Math.min(Math.ceil(rows.length / 2), LONGEST_PREAMBLE)));
  const at = headerLine === undefined ? headerIndex(rows, kinds) : 0;
  const header = rows[at];
  if (at > 0) {
    const title = quoted(rows[0].cells.find((cell) => cell.trim() !== '') ?? '');
    notify(file, { line: header.line }, `taken as the header, below ${title}. --header-line names another`);
  }
  if (headerLine === undefined) doubtHeader(file, header, kinds);
  const nextLine = header.line + 1 + countLineEnds(header.cells.join(' '));
  if (dataLine === undefined && at + 2 < rows.length) refuseSecondHeader(file, rows[at + 1], kinds);
  else if (dataLine !== undefined && dataLine < nextLine)
    throw refusal(file, { line: header.line }, '--data-line must be below this header');
  return { names: header.cells.map((cell) => cell.trim().normalize()), dataLine: dataLine ?? nextLine };
}

function doubtHeader(file: InputFile, { cells, line }: SampleRow, kinds: readonly CellKind[]): void {
  // An empty cell may be a null, or the name that pandas gives its index.
  const mayBeData = isData(
    cells,
    kinds.map((kind, at) => (cells[at] === '' ? 'empty' : kind)),
  );
  if (isData(cells, kinds) || (mayBeData && isSparkPart(file))) {
    const remedy = `Pass --header-line 0 if there is no header, or --header-line ${line} if this is it`;
    throw refusal(file, { line }, `this looks like data, not column names. ${remedy}`);
  }
  const isUnproven = isSparkPart(file) && !cells.some((cell, at) => isTyped(kinds[at]) && kindOf(cell) === 'text');
  const doubt = mayBeData ? 'it looks like data' : isUnproven && 'Spark writes none unless asked';
  if (doubt) notify(file, { line }, `taken as the header, although ${doubt}. --header-line 0 reads it as a row`);
}

/** Titles and export details fill few cells, and an empty line often parts them from the table. */
function headerIndex(rows: readonly SampleRow[], kinds: readonly CellKind[]): number {
  const width = commonest(rows.slice(rows.length >> 1).map(({ cells }) => cells.length)) ?? 1;
  const typed = kinds.some(isTyped);
  const startsFull = rows[0].filled >= width && !rows[0].cells[0].startsWith('#');
  for (let at = 1; at < Math.min(rows.length, LONGEST_PREAMBLE); at++) {
    const [above, row] = [rows[at - 1], rows[at]];
    const afterGap = row.line > above.line + 1 + countLineEnds(above.cells.join(' '));
    if (width === 1 && typed && !isTyped(kindOf(row.cells[0]))) {
      const lastWords = isTyped(kindOf(rows[at + 1]?.cells[0] ?? ''));
      if (lastWords && (afterGap || above.cells[0].startsWith('#'))) return at;
      continue;
    }
    if (width === 1) break;
    const aboveIsSparse = above.filled <= row.filled / 2 || above.cells[0].startsWith('#');
    if (above.filled > 2 && !aboveIsSparse && above.cells.length >= width) break;
    if (row.cells.length < width || row.filled <= width / 2 || row.filled < 2) continue;
    const namesOnly = row.cells.every((cell) => !isTyped(kindOf(cell)));
    // Below a row that fills every column, only names above typed values show that the table starts later.
    if (startsFull && !namesOnly && row.filled > 2) break;
    if (startsFull && !(namesOnly && typed)) continue;
    if (afterGap && (aboveIsSparse || (namesOnly && typed))) return at;
    if (namesOnly && aboveIsSparse && (typed || (above.filled === 1 && width > 2))) return at;
    if (!namesOnly && row.filled > 2) break;
  }
  return 0;
}

/** Years and counted numbers are common as names, where a table has been pivoted. */
function isData(cells: readonly string[], kinds: readonly CellKind[]): boolean {
  const typed = cells.filter((_, column) => isTyped(kinds[column]));
  if (typed.length === 0 || cells.some((cell, column) => isTyped(kinds[column]) && kindOf(cell) !== kinds[column]))
    return false;
  const years = typed.every((cell) => /^(?:19|20)\d\d$/.test(cell));
  const counted = typed.length > 1 && typed.every((cell, i) => cell === String(Number(typed[0]) + i));
  return !years && !counted;
}

function refuseSecondHeader(file: InputFile, { cells, line }: SampleRow, kinds: readonly CellKind[]): void {
  if (cells.some((cell) => isTyped(kindOf(cell)))) return;
  const inTyped = cells.filter((cell, column) => isTyped(kinds[column]) && cell !== '');
  const words = inTyped.filter((cell) => kindOf(cell) === 'text');
  const others = cells.filter((_, column) => !isTyped(kinds[column]));
  const onlyDashes = inTyped.length > 1 && cells.every((cell) => /^-*$/.test(cell));
  const loneUnit =
    words.length === 1 && (UNIT.test(words[0]) || (cells.length > 1 && others.every((cell) => /^-?$/.test(cell))));
  if (words.length < 2 && !loneUnit && !onlyDashes) return;
  const remedy = `Pass --data-line ${line + 1} to skip it, --header-line ${line} to take it as the names, or --data-line ${line} to keep it`;
  throw refusal(
    file,
    { line },
    `${quoted(words[0] ?? inTyped[0])} looks like a row of units or a second header. ${remedy}`,
  );
}

/** A column is typed if all of `rows` agree, leaving aside the last, which may hold totals. */
function columnKinds(rows: readonly SampleRow[]): CellKind[] {
  const kinds: CellKind[] = [];
  for (const { cells } of rows.length > 1 ? rows.slice(0, -1) : rows) {
    cells.forEach((cell, column) => {
      const [kind, before = 'empty'] = [kindOf(cell), kinds[column]];
      kinds[column] = kind === 'empty' ? before : before === 'empty' || before === kind ? kind : 'text';
    });
  }
  return kinds;
}

function kindOf(cell: string): CellKind {
  const shape = new Shape({});
  shape.addText(cell, 0);
  // x, y and t are names more often than they are booleans.
  return shape.kind === 'boolean' && !shape.isClearlyBoolean ? 'text' : (shape.kind as CellKind);
}

function isTyped(kind: CellKind | undefined): boolean {
  return kind === 'number' || kind === 'date' || kind === 'boolean';
}
