// What a session and its DuckDB, in a child process, say to one another.
import type { KernelUse } from '../kernels/kernel.js';
import type { SqlType } from '../types/sql-type.js';

/** A column in Arrow's layout, except that a boolean takes a byte and a decimal is as narrow as DuckDB keeps it. */
export interface WireColumn {
  readonly length: number;
  readonly validity?: Uint8Array;
  /** For strings and binaries, at least `SLACK` more bytes follow in the buffer. */
  readonly values?: Uint8Array;
  readonly offsets?: Int32Array;
  readonly children: readonly WireColumn[];
  /** Only a table's column of a type with no children has these. Its `values` are then positions among them. */
  readonly entries?: WireColumn;
}

/** The bytes of a position among `entries`. */
export function codeWidthOf(entries: number): 1 | 2 {
  return entries <= 256 ? 1 : 2;
}

export interface WireBatch {
  readonly length: number;
  readonly columns: readonly WireColumn[];
}

export function sizeOf(columns: readonly WireColumn[]): number {
  return columns.reduce((sum, { values, length, children }) => sum + (values?.length ?? length) + sizeOf(children), 0);
}

/** The bytes of one value. Undefined for the types that have offsets or children. */
export function widthOf(type: SqlType): number | undefined {
  if (type.kind === 'decimal') return type.precision > 18 ? 16 : type.precision > 9 ? 8 : type.precision > 4 ? 4 : 2;
  return WIDTHS[type.kind];
}

const WIDTHS: Partial<Record<SqlType['kind'], number>> = {
  ...{ void: 1, boolean: 1, tinyint: 1, smallint: 2, int: 4, float: 4, date: 4, months: 4 },
  ...{ bigint: 8, double: 8, timestamp: 8, timestamp_ntz: 8, duration: 8 },
};

/** Its place among a job's is the argument of `pennon_scan`. */
export interface ScanShape {
  readonly types: readonly SqlType[];
  readonly estimatedRows: number;
  /** Whether DuckDB's threads may share the rows, which loses their order. */
  readonly isParallel: boolean;
}

export function textOf(sql: Job['sql']): string {
  return sql.map((piece) => (typeof piece === 'string' ? piece : new TextDecoder().decode(piece))).join('');
}

export interface Job {
  /** In pieces, which may be UTF-8. */
  readonly sql: readonly (string | Uint8Array)[];
  readonly types: readonly SqlType[];
  readonly scans: readonly ScanShape[];
  readonly kernels: readonly KernelUse[];
}

export interface DatabaseSetup {
  readonly threads: number;
  /** What DuckDB's own count of its memory may come to. */
  readonly spillAfter: number;
  readonly spillLimit: number | undefined;
  /** The session's, and the only one that DuckDB can reach. */
  readonly folder: string;
  /** Within `folder`, and this process's alone. */
  readonly spillFolder: string;
}

/** Its booleans and decimals are in Arrow's layout too. */
export interface Reply {
  readonly batches: readonly WireBatch[];
  readonly done: boolean;
}

/** Asks for a stream's next batch. */
export interface Pull {
  readonly stream: number;
  readonly scan: number;
  readonly columns: readonly number[];
}

/** Without `batch`, the stream has ended. */
export interface Delivery {
  readonly stream: number;
  readonly batch?: WireBatch;
  readonly failed?: boolean;
}
