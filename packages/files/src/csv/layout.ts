import { type InputFile, notify } from '../input-file.js';
import type { OddRows } from '../pieces/parsed.js';
import type { Text } from '../text/decode.js';
import type { Header } from './header.js';
import type { Dialect } from './rows.js';

/** What the first rows of a file tell. */
export interface Layout extends Header {
  readonly file: InputFile;
  readonly text: Text;
  readonly dialect: Dialect;
}

export const TOTALS =
  /^(?:(?:grand |sub)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|total général|totale|totaal|итого|合計|合计):?$/i;

/** The kernels leave a file with comments to the general reader. */
export type OddLines = OddRows & { comment?: number };

const ODD_ROW_NOTES: Readonly<Record<keyof OddLines, string>> = {
  header: 'the header comes again, and is skipped wherever it does. --keep-all-rows keeps it',
  empty: 'the row has only empty cells, and is skipped, as are any others. --keep-all-rows keeps them',
  comment: 'skipped as a comment, as are any others. --comment names what starts one, or none',
  swallowing: 'a quoted cell runs over lines that look like rows. If its quotes are plain text, pass --quote none',
};

export function tellOfOddRows(file: InputFile, lines: OddLines): void {
  for (const [kind, note] of Object.entries(ODD_ROW_NOTES)) {
    const line = lines[kind as keyof OddLines];
    if (line !== undefined) notify(file, { line }, note);
  }
}

/** A row may lack the nameless columns at the end. */
export function leastWidthOf(names: readonly string[]): number {
  return names.findLastIndex((name) => name !== '') + 1 || names.length;
}
