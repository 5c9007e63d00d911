import type { InputFile } from '../input-file.js';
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
export const REPEATED_HEADER = 'the header comes again, and is skipped wherever it does';

/** A row may lack the nameless columns at the end. */
export function leastWidthOf(names: readonly string[]): number {
  return names.findLastIndex((name) => name !== '') + 1 || names.length;
}
