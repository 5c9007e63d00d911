// from_csv and to_csv, each of one record, with the defaults of Spark's CSV options.
import { isFloating, isInteger, type SqlType, type StructType } from '../types/sql-type.js';
import type { Zone } from '../values/zone.js';
import { type Kernels, refuse, type Value } from './kernel.js';
import { flag, isForCorrupt, leafReader, leafWriter, salvager, type TextOptions, withOptions } from './text-options.js';

function dialectOf({
  sep,
  delimiter = ',',
  quote = '"',
  escape: escaper = '\\',
}: TextOptions): [string, string, string] {
  const separator = (sep ?? delimiter).replaceAll('\\t', '\t');
  if (separator === '' || quote.length > 1 || escaper.length > 1)
    refuse('The separator of CSV cannot be empty, and its quote and escape have one character at most');
  return [separator, quote, escaper];
}

function trimmer(options: TextOptions, byDefault: boolean): (text: string) => string {
  const [start, end] = ['leading', 'trailing'].map((side) => flag(options, `ignore${side}whitespace`, byDefault));
  return (text) => {
    const rest = start ? text.trimStart() : text;
    return end ? rest.trimEnd() : rest;
  };
}

/** An empty cell without quotes is null. */
export function csvSplitter(options: TextOptions): (text: string) => (string | null)[] {
  const [[separator, quote, escaper], trim] = [dialectOf(options), trimmer(options, false)];
  const skipsSpaces = flag(options, 'ignoreleadingwhitespace');
  return (text) => {
    const cells: (string | null)[] = [];
    const endFrom = (at: number): number => (text.includes(separator, at) ? text.indexOf(separator, at) : text.length);
    for (let at = 0; at <= text.length; at += separator.length) {
      while (skipsSpaces && text[at] === ' ' && !text.startsWith(separator, at)) at++;
      const start = at;
      let quoted: string | undefined;
      if (text[at] === quote) {
        for (quoted = '', at++; at < text.length; quoted += text[at++]) {
          if (text[at] === escaper && (text[at + 1] === quote || (text[at + 1] === escaper && escaper !== quote))) at++;
          else if (text[at] === quote) break;
        }
      }
      const end = endFrom(at);
      // Where more follows the closing quote, the cell is kept as it was written.
      const isWhole = quoted !== undefined && text.slice(at + 1, end).trim() === '';
      cells.push(isWhole ? (quoted as string) : trim(text.slice(start, end)) || null);
      at = end;
    }
    return cells;
  };
}

function cellReader(type: SqlType, zone: Zone, options: TextOptions): (cell: string) => Value | undefined {
  if (type.kind === 'string') return (cell) => cell;
  if (type.kind === 'boolean') return (cell) => (/^(true|false)$/i.test(cell) ? cell.length === 4 : undefined);
  const read = leafReader(type, zone, options);
  if (isFloating(type))
    return (cell) => (/n/i.test(cell) && !/^\s*(NaN|-?Inf|[+-]?Infinity)\s*$/.test(cell) ? undefined : read(cell));
  return isInteger(type) || type.kind === 'decimal' ? (cell) => (cell.trim() === cell ? read(cell) : undefined) : read;
}

export const CSV_KERNELS: Kernels = {
  from_csv: withOptions(({ result, zone }, options) => {
    const [split, salvage] = [csvSplitter(options), salvager(result, options)];
    const readers = (result as StructType).fields.map(({ name, type }) =>
      isForCorrupt(name, options) ? undefined : cellReader(type, zone, options),
    );
    const { nullvalue = '' } = options;
    return (text: string) => {
      const cells = split(text);
      let taken = 0;
      const values = readers.map((read) => {
        const cell = read && cells[taken++];
        return read && typeof cell === 'string' && cell !== nullvalue ? read(cell) : null;
      });
      return taken === cells.length && !values.includes(undefined)
        ? (values as Value[])
        : salvage(text, values as Value[]);
    };
  }),
  to_csv: withOptions(({ types, zone }, options) => {
    const [[separator, quote, escaper], trim] = [dialectOf(options), trimmer(options, true)];
    const writers = (types[0] as StructType).fields.map(({ type }) => leafWriter(type, zone, options));
    const { nullvalue = '', emptyvalue = '""' } = options;
    const quotesAll = flag(options, 'quoteall');
    const nullCell = quotesAll ? quote + nullvalue + quote : nullvalue;
    const cellOf = (text: string, at: number): string => {
      // A line that starts with # would be a comment.
      const needsQuotes =
        quotesAll ||
        (at === 0 && text.startsWith('#')) ||
        [separator, quote, '\n', '\r'].some((mark) => text.includes(mark));
      if (!needsQuotes || quote === '') return text || emptyvalue;
      return quote + Array.from(text, (c) => (c === quote || c === escaper ? escaper + c : c)).join('') + quote;
    };
    return (values: Value[]) =>
      values.map((value, at) => (value === null ? nullCell : cellOf(trim(writers[at](value)), at))).join(separator) ||
      null;
  }),
};
