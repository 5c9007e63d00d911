import { isUtf8 } from 'node:buffer';
import type { InputFile } from '../input-file.js';
import { Declined } from '../kernels/declined.js';
import { addKeys } from '../pieces/evidence.js';
import { type Piece, type Plan, surveyPieces } from '../pieces/survey.js';
import { bufferOf } from '../source.js';
import type { Text } from '../text/decode.js';
import { byteOrderMarkLength, countLineEnds } from '../text/unicode.js';
import { MOST_NESTED_KEYS, Shape } from '../values/shape.js';

export const MOST_COLUMNS = 10_000;

const BEFORE_ARRAY_BYTES = 1 << 16;
const STRING_OR_ROWS = /"(?:[^"\\]|\\.)*(?:"|\\?$)|\[(?=\s*\{)/gs;

export interface Surveyed {
  readonly rows: Shape;
  readonly plan: Plan;
  readonly pieces: Piece[];
}

/** Whether the rows are those of an array, given the text up to its opening bracket and after its closing one. */
export type AreRows = (before: string, after: string) => Promise<boolean>;

/**
 * Surveys with the kernels rows that follow one another, or with `areRows` those of the file's first array of objects. Gives
 * nothing if the general reader must.
 */
export async function surveyJsonPieces(file: InputFile, text: Text, areRows?: AreRows): Promise<Surveyed | undefined> {
  const inArray = areRows !== undefined;
  const rows = new Shape(file.options);
  let before = '';
  const plan: Plan = {
    file,
    text,
    syntax: { format: 'json', inArray, mostColumns: MOST_COLUMNS, mostFields: MOST_NESTED_KEYS },
    shapes: rows.fields,
    findStart(head) {
      const start = byteOrderMarkLength(head);
      if (!inArray) return start;
      const top = bufferOf(head).subarray(start, BEFORE_ARRAY_BYTES);
      for (const { 0: token, index } of top.toString('latin1').matchAll(STRING_OR_ROWS)) {
        if (token !== '[') continue;
        before = textOf(top.subarray(0, index + 1));
        return start + index + 1;
      }
      if (head.length >= BEFORE_ARRAY_BYTES) throw new Declined();
      return undefined;
    },
    firstLine: () => 1 + countLineEnds(before),
    onPiece({ columns }) {
      addKeys(rows, columns.keys());
      if (rows.fields.size > MOST_COLUMNS) throw new Declined();
    },
    async onEnd(rest) {
      if (needsEveryDigit(rows) || (areRows && !(rest && (await areRows(before, textOf(rest)))))) throw new Declined();
    },
  };
  const pieces = await surveyPieces(plan);
  return pieces && { rows, plan, pieces };
}

function textOf(bytes: Uint8Array): string {
  if (!isUtf8(bytes)) throw new Declined();
  return bufferOf(bytes).toString();
}

/** A decimal column's scale goes by how each of its doubles prints, which witnesses do not show. */
function needsEveryDigit({ kind, hasStrings, numbers: { point }, item, fields }: Shape): boolean {
  if (kind === 'number' && !hasStrings && point?.fractional && !point.fitsDouble) return true;
  return (item !== undefined && needsEveryDigit(item)) || [...fields.values()].some(needsEveryDigit);
}
