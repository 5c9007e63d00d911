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

/** Surveys rows that follow one another, or fill an array, with the kernels. Gives nothing if the general reader must. */
export async function surveyJsonPieces(
  file: InputFile,
  text: Text,
  inArray: boolean,
): Promise<{ rows: Shape; plan: Plan; pieces: Piece[] } | undefined> {
  const rows = new Shape(file.options);
  let firstLine = 1;
  const plan: Plan = {
    file,
    text,
    syntax: { format: 'json', inArray, mostColumns: MOST_COLUMNS, mostFields: MOST_NESTED_KEYS },
    shapes: rows.fields,
    findStart(head) {
      const start = byteOrderMarkLength(head);
      if (!inArray) return start;
      const [opening] = /^[ \t\r\n]*\[/.exec(bufferOf(head).toString('latin1', start, BEFORE_ARRAY_BYTES)) ?? [];
      if (opening === undefined) throw new Declined();
      firstLine += countLineEnds(opening);
      return start + opening.length;
    },
    firstLine: () => firstLine,
    onPiece({ columns }) {
      addKeys(rows, columns.keys());
      if (rows.fields.size > MOST_COLUMNS) throw new Declined();
    },
    onEnd() {
      if (needsEveryDigit(rows)) throw new Declined();
    },
  };
  const pieces = await surveyPieces(plan);
  return pieces && { rows, plan, pieces };
}

/** A decimal column's scale goes by how each of its doubles prints, which witnesses do not show. */
function needsEveryDigit({ kind, hasStrings, numbers: { point }, item, fields }: Shape): boolean {
  if (kind === 'number' && !hasStrings && point?.fractional && !point.fitsDouble) return true;
  return (item !== undefined && needsEveryDigit(item)) || [...fields.values()].some(needsEveryDigit);
}
