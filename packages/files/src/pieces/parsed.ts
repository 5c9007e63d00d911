// What goes to the task that parses a piece of a text file, and what comes back. It is all plain data.

/** A way to read cells as values of one Arrow type. The numbers are those of assembly/scalars.ts. */
export interface Reading {
  readonly kind: (typeof KINDS)[keyof typeof KINDS];
  /** In bytes, or 0 for bits. */
  readonly width: number;
  /** Whether integers are signed, a decimal's scale, or a timestamp's unit. */
  readonly first: number;
  /** A decimal's precision, or the place of the dates' order in `DATE_ORDERS`. */
  readonly second: number;
}

export const KINDS = { integer: 0, float: 1, decimal: 2, date: 3, timestamp: 4, boolean: 5 } as const;
export const DATE_ORDERS: readonly string[] = ['dmy', 'mdy', 'ymd'];

/** What a reading met, as bits. `unusable` cells are of its kind, but its type does not hold them. */
export const TRAITS = { unusable: 1, point: 2, comma: 4, yearLast: 8, unzoned: 16, offset: 32, nanos: 64 } as const;

/** The kinds of cell in assembly/cells.ts, as bits. */
export const TAGS = { null: 1, string: 0b10_0001_1110, scalar: 0b10_0111_1110, list: 1 << 7, object: 1 << 8 } as const;

/** How to give a column, or a place within one. While the types are being found, it is only the best guess so far. */
export interface Request {
  /** `json` is each value as it is written. */
  readonly as?: Reading | 'text' | 'json';
  /** No further string can change what is known of it. */
  readonly isSettled?: boolean;
  readonly item?: Request;
  readonly fields?: ReadonlyMap<string, Request>;
}

export interface CsvSyntax {
  readonly format: 'csv';
  readonly delimiter: string;
  readonly quote: string | undefined;
  readonly keepSpaces: boolean;
  readonly names: readonly string[];
  /** A row with fewer fields is refused. */
  readonly leastWidth: number;
  readonly nulls: readonly string[];
}

export interface JsonSyntax {
  readonly format: 'json';
  /** Otherwise the rows follow one another with nothing between. */
  readonly inArray: boolean;
  readonly mostColumns: number;
  readonly mostFields: number;
}

export type Syntax = CsvSyntax | JsonSyntax;

export interface PieceInput {
  /** Whole rows. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly isLast: boolean;
  readonly syntax: Syntax;
  /** By key, or by position for CSV. */
  readonly requests: ReadonlyMap<string, Request>;
  /** To `survey` is to give every column's witnesses, and to `read` is to give the values of those that are asked for. */
  readonly purpose: 'survey' | 'read' | 'both';
}

interface Column {
  readonly length: number;
  readonly validity?: Uint8Array;
  /**
   * The few cells that show all that the others would. Each is its signature, its slot, and the start and end of its text
   * in the piece. Without them, every cell must be looked at.
   */
  readonly witnesses?: Int32Array;
}

export interface TextColumn extends Column {
  readonly form: 'text' | 'json';
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

export interface ValuesColumn extends Column {
  readonly form: 'values';
  readonly reading: Reading;
  readonly traits: number;
  readonly bytes: Uint8Array;
}

export type Parsed =
  | TextColumn
  | ValuesColumn
  | (Column & { readonly form: 'null' | 'surveyed' })
  | (Column & { readonly form: 'list'; readonly offsets: Int32Array; readonly item: Parsed })
  | (Column & { readonly form: 'struct'; readonly fields: ReadonlyMap<string, Parsed> });

/** The first line with each kind of row that the file's owner is told of. */
export interface OddRows {
  /** The header again. */
  header?: number;
  empty?: number;
  /** A cell that would end on a later row, and hold whole rows between, if its quotes were plain text. */
  swallowing?: number;
}

/** What splitting tells of a piece's rows. Lines count from 0, at its start. */
export interface Rows {
  /** The line of each row. */
  readonly lines: Int32Array;
  readonly lineCount: number;
  /** CSV: where the last row starts. */
  readonly lastRow?: number;
  readonly oddRows?: OddRows;
}

export interface ParsedPiece extends Rows {
  /** Those of the input, handed back. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly columns: ReadonlyMap<string, Parsed>;
}
