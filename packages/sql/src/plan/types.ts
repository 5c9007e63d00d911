import type {
  OptimizeOptions,
  OptimizeResult,
  Progress,
  ScanOptions,
  Table,
  WriteInput,
  WriteOptions,
} from '@pennon/core';
import type { Data, RecordBatch, Schema } from 'apache-arrow';
import type { QueryText } from '../syntax/query-text.js';
import type { SqlField } from '../types/sql-type.js';
import type { Place } from './names.js';
import type { WholeNames } from './qualifiers.js';
import type { Settings } from './settings.js';

/** A query that needs no catalog: its views are expanded, its parameters bound and its tables pinned. */
export interface Query {
  /** Spark SQL, in which every table is the name of one of `inputs`. */
  readonly sql: string;
  readonly text: QueryText;
  /** One for each place that names a table. */
  readonly inputs: readonly Input[];
  readonly wholeNames: WholeNames;
  readonly session: SessionValues;
  /** The same for an engine that knows each input as a view of its name, or of the one that `views` has for it. */
  overViews(views: ReadonlyMap<string, string>, signal?: AbortSignal): Promise<QueryOverViews>;
}

/** What a query can ask of its session. */
export interface SessionValues {
  readonly place: Place;
  /** The SQL of the value of each variable that it may name, by the name in lower case. */
  readonly variables: ReadonlyMap<string, string>;
}

interface QueryOverViews extends Pick<Query, 'sql' | 'inputs'> {
  readonly hasTableFunction: boolean;
}

export interface InputField extends SqlField {
  /** `_rowaddr`, `_rowid` and `_fragid`, which `*` leaves out. They are listed only if the query names them. */
  readonly hidden?: boolean;
}

/** How a table is scanned, where the query says. */
export type Reading = Pick<ScanOptions, 'batchSize' | 'useIndex'>;

export type InputSource =
  | { readonly kind: 'table'; readonly table: Table; readonly version: number; readonly reading?: Reading }
  /** A file or a search, which only the client can read. */
  | {
      readonly kind: 'rows';
      read(columns: readonly string[], signal?: AbortSignal): AsyncIterable<RecordBatch>;
      explain?(signal?: AbortSignal): Promise<string>;
    }
  /** A cached view. */
  | { readonly kind: 'query'; readonly query: Query };

/** Asks the engine to keep all rows and columns under `key`, and to read them again once `stamp` is another. */
export interface Hold {
  readonly reason: 'cache' | 'broadcast';
  readonly key: string;
}

/** Only those rows of an input matter whose `column` equals the `sourceColumn` of a row that matters of the input `source`. */
export interface JoinKey {
  readonly column: string;
  readonly source: string;
  readonly sourceColumn: string;
  /** A row of the source counts even without a partner, as in an outer join or a subquery. */
  readonly isOptional: boolean;
}

/** Read it with `readInput`. */
export interface Input {
  /** A plain identifier, unique within the query. */
  readonly name: string;
  /** What the user calls it. */
  readonly label: string;
  readonly source: InputSource;
  /** Changes whenever the rows may have. */
  readonly stamp: string;
  readonly fields: readonly InputField[];
  /** The fields that the query may use. */
  readonly columns: readonly string[];
  /** In core's filter language. It drops only rows that the query would drop. */
  readonly where?: string;
  /** The conditions in `text` that `where` makes redundant, by their `numbersOf`. */
  readonly applied: readonly number[];
  readonly limit?: number;
  readonly joinKeys?: readonly JoinKey[];
  /** What `where` would be, were it not held whole. */
  readonly usedRows?: string;
  /** Before `where` and `limit`, where they are known. */
  readonly rows?: number;
  readonly bytes?: number;
  readonly hold?: Hold;
}

export interface EngineCall {
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** The query's columns have the names and SQL types of the table's. For a backfill, `_rowaddr` is among them. */
export type WriteTarget =
  | { readonly kind: 'append' | 'overwrite'; readonly table: Table; readonly options: WriteOptions }
  | {
      readonly kind: 'replace';
      readonly table: Table;
      readonly options: WriteOptions;
      /** The `_rowaddr` of the rows that go. */
      addressesAt(version: number): AsyncIterable<Data>;
    }
  | { readonly kind: 'addColumns' | 'updateColumns'; readonly table: Table; readonly version: number }
  | {
      readonly kind: 'create';
      readonly schema: Schema;
      readonly options: WriteOptions;
      /** Creates or replaces the table, in one commit. */
      create(rows: WriteInput): Promise<Table>;
    };

export interface Written {
  readonly version: number;
  readonly rows?: number;
  readonly deleted?: number;
}

/** What runs queries. Everything else, DELETE, UPDATE and MERGE included, the session reduces to these calls. */
export interface Engine {
  /** Checks the query and gives its columns, without running it. */
  describe(query: Query, call: EngineCall): Promise<readonly SqlField[]>;
  /** Batches of `arrowSchemaOf` those columns. Leaving the loop early cancels the query. */
  run(query: Query, call: EngineCall): AsyncIterable<RecordBatch>;
  explain(query: Query, extended: boolean, call: EngineCall): Promise<string>;
  /** Runs the query, and gives its plan with what each step did. Default: `run`, and then `explain`. */
  analyze?(query: Query, extended: boolean, call: EngineCall): Promise<string>;
  /** Frees what a `Hold` kept. */
  release(key: string): Promise<void>;
  close(): Promise<void>;
  /** For an engine that stores rows where it makes them. Default: `writeThroughClient`. */
  write?(query: Query, target: WriteTarget, call: EngineCall): Promise<Written>;
  /** Default: `table.optimize`. */
  optimize?(table: Table, options: OptimizeOptions, call: EngineCall): Promise<OptimizeResult>;
}

/** Called once for each session, when it first needs an engine. */
export type EngineFactory = () => Engine | Promise<Engine>;
