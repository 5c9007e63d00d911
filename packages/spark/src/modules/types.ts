import type {
  AddColumnsOptions,
  BackfillOptions,
  CreateTableOptions,
  ScanOptions,
  Table,
  WriteInput,
} from '@pennon/core';
import type { RecordBatch, Schema } from 'apache-arrow';

/** The default export of a module that runs on the executors. It may be called again for a batch. */
export type BatchFunction<Args = undefined> = (batch: RecordBatch, args: Args) => WriteInput | Promise<WriteInput>;

/** What every call takes that runs a module of yours on Spark's executors. */
export interface ModuleOptions {
  /** A TypeScript or JavaScript file whose default export is a `BatchFunction`. It is bundled with what it imports. */
  readonly module: string | URL;
  /** The function's second argument: JSON values, bigints, dates and bytes. It travels encrypted. */
  readonly args?: unknown;
  /** The columns that the function gets. Default: all. */
  readonly columns?: readonly string[];
  /** Files to put beside the module, where `new URL('./NAME', import.meta.url)` finds them. */
  readonly files?: readonly (string | URL)[];
  /** Packages that are not bundled, such as native ones, and the executors' folder whose `node_modules` has them. */
  readonly installed?: { readonly packages: readonly string[]; readonly folder: string };
}

/** Which columns a module computes anew on Spark, and from what. */
export interface UpdateColumnsOnSpark
  extends ModuleOptions,
    Omit<BackfillOptions, 'set' | 'compute' | 'source' | 'version' | 'columns'> {
  /** The columns that the function gives. Without it, one task first runs it on some rows to find out. */
  readonly schema?: Schema;
}

/** Which columns a module adds on Spark, and from what. */
export interface AddColumnsOnSpark extends UpdateColumnsOnSpark, Pick<AddColumnsOptions, 'properties'> {}

export interface CreateTableOnSpark extends ModuleOptions, CreateTableOptions, Pick<ScanOptions, 'where' | 'params'> {
  /** The table that the function is run over. It may give more rows than it gets, or fewer. */
  readonly from: Table;
}
