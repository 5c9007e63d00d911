// What the client tells a task to do. Both sides come from one build.
import type { ErrorCode } from '@pennon/core';
import type { DelegatedWrite, PortableTable } from '@pennon/core/internal/delegate';
import type { InputField, Reading, SqlField } from '@pennon/sql/engine';

/** The catalog adapters that are bundled with the worker. */
export const WORKER_ADAPTERS: readonly string[] = ['dir', 'rest', 'glue', 'hive2', 'hive3'];

/** The output of every job but a scan, pieces and a route: one row for each task. */
export const ANSWER_FIELDS: readonly SqlField[] = [{ name: 'answer', type: { kind: 'string' } }];
/** Stands in where a query needs only the number of rows. */
export const NO_FIELDS: readonly SqlField[] = [{ name: '__pennon_row', type: { kind: 'boolean' } }];
export const ROUTE_FIELD: SqlField = { name: '__pennon_route', type: { kind: 'int' } };

/** The ids of each task's fragments. */
export type Splits = readonly (readonly number[])[];

/** A user's module, by the names of the session's files. */
export interface ShippedModule {
  readonly label: string;
  readonly code: string;
  /** By the name that each has beside the module. */
  readonly files: Readonly<Record<string, string>>;
  readonly packagesFolder?: string;
  readonly args: unknown;
}

/** A module, and the rows that it is given. */
export interface Mapping {
  readonly table: PortableTable;
  readonly splits: Splits;
  readonly module: ShippedModule;
  readonly columns?: readonly string[];
  readonly where?: string;
  readonly params?: readonly unknown[] | Readonly<Record<string, unknown>>;
  readonly batchSize: number;
}

export interface ScanJob {
  readonly kind: 'scan';
  readonly table: PortableTable;
  readonly splits: Splits;
  readonly fields: readonly InputField[];
  readonly where?: string;
  readonly limit?: number;
  readonly reading?: Reading;
}

/** These get their task numbers as input. */
export type NumberedJob =
  | { readonly kind: 'greet' }
  | ScanJob
  | { readonly kind: 'pieces'; readonly files: readonly string[] }
  | {
      readonly kind: 'rewrite';
      readonly table: PortableTable;
      readonly order: Extract<DelegatedWrite, { kind: 'rewrite' }>;
    }
  | { readonly kind: 'sample'; readonly mapping: Mapping }
  | { readonly kind: 'compute'; readonly mapping: Mapping; readonly order: Extract<DelegatedWrite, { kind: 'fill' }> }
  | { readonly kind: 'map'; readonly mapping: Mapping; readonly table: PortableTable; readonly order: RowOrder };

/** These get the rows of a query. */
export type RowJob = { readonly table: PortableTable; readonly fields: readonly SqlField[] } & (
  | { readonly kind: 'route' }
  | { readonly kind: 'store'; readonly order: RowOrder }
);

type RowOrder = Exclude<DelegatedWrite, { kind: 'rewrite' }>;
export type Job = NumberedJob | RowJob;

export interface Envelope {
  readonly job: Job;
  /** The client's environment variables that bear on storage. */
  readonly variables: Readonly<Record<string, string>>;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly retryable: boolean;
}
