import { isUtf8 } from 'node:buffer';
import { Declined } from '../kernels/declined.js';
import type { CsvSyntax, OddRows } from '../pieces/parsed.js';
import { type Piece, type Plan, surveyPieces } from '../pieces/survey.js';
import { bufferOf } from '../source.js';
import { byteOrderMarkLength } from '../text/unicode.js';
import { Shape } from '../values/shape.js';
import { type Layout, leastWidthOf, TOTALS, tellOfOddRows } from './layout.js';
import { parseRows } from './rows.js';

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** Surveys the file with the kernels. Gives nothing if the general reader must take it. */
export async function surveyCsvPieces(layout: Layout): Promise<{ plan: Plan; pieces: Piece[] } | undefined> {
  const { file, text, dialect, names, dataLine } = layout;
  const { delimiter, quote, comment } = dialect;
  const { null: nulls = [], padRows, skipFooter, keepAllRows } = file.options;
  // The kernels compare cells as they are written, and know marks of one byte.
  const hasQuote = quote !== undefined && [names[1] ?? '', ...nulls].some((cell) => cell.includes(quote));
  if (hasQuote || skipFooter || comment || delimiter === quote || !/^[^\0\P{ASCII}]+$/u.test(delimiter + (quote ?? '')))
    return undefined;
  const syntax: CsvSyntax = { format: 'csv', ...dialect, names, nulls, leastWidth: padRows ? 1 : leastWidthOf(names) };
  const odd: OddRows = {};
  let lastRow = '';
  const plan: Plan = {
    file,
    text,
    syntax,
    shapes: new Map(names.map((_, at) => [String(at), new Shape(file.options)])),
    findStart: (head) => startOfLine(head, dataLine),
    firstLine: () => dataLine,
    onPiece({ oddRows = {}, lastRow: start, bytes }, firstLine) {
      for (const [kind, line] of Object.entries(oddRows))
        if (line !== undefined) odd[kind as keyof OddRows] ??= firstLine + line;
      if (start !== undefined) lastRow = bufferOf(bytes).toString('utf8', start);
    },
    onEnd() {
      if (keepAllRows && (odd.empty ?? odd.header) !== undefined) throw new Declined();
      if (skipFooter !== undefined) return;
      const [cells = []] = parseRows(`${lastRow}\n`, dialect).rows;
      if (cells.some((cell) => TOTALS.test(cell))) throw new Declined();
    },
  };
  const pieces = await surveyPieces(plan);
  if (pieces) tellOfOddRows(file, odd);
  return pieces && { plan, pieces };
}

function startOfLine(head: Uint8Array, line: number): number | undefined {
  let at = byteOrderMarkLength(head);
  for (let left = line - 1; left > 0 && at < head.length; at++) {
    if (head[at] === LINE_FEED || (head[at] === CARRIAGE_RETURN && head[at + 1] !== LINE_FEED)) left--;
  }
  return at < head.length && isUtf8(head.subarray(0, at)) ? at : undefined;
}
