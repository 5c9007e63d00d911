// A statement's expressions and queries are spans of its script. Their trees stay where it was parsed: see `outline.ts`.

import type { SqlField, SqlType } from '../types/sql-type.js';
import type { Alias, Name, Options, Relation, Span, TableName } from './ast.js';
import type { VersionStatements } from './parse-versions.js';
import type { SessionStatements } from './session-statement.js';

export interface Assignment {
  readonly column: Name;
  readonly value: Span;
}

/** A WITH clause in front of a statement. */
export interface Prefix extends Span {
  readonly names: readonly string[];
}

/** The table that a DELETE, UPDATE or MERGE changes. */
export interface Target {
  readonly table: Name;
  readonly alias?: string;
  readonly prefix?: Prefix;
}

export interface MergeClause {
  readonly when: 'matched' | 'notMatched' | 'notMatchedBySource';
  readonly condition?: Span;
  readonly action: 'update' | 'delete' | 'insert';
  readonly assignments: readonly Assignment[] | 'all';
}

type RelationOutline = (Pick<TableName, 'kind' | 'name'> | { readonly kind: Exclude<Relation['kind'], 'table'> }) & {
  readonly alias?: Alias;
};

interface Statements extends SessionStatements, VersionStatements {
  query: { query: Span };
  explain: { statement: Statement; extended: boolean; analyze: boolean };
  describeQuery: { query: Span };

  use: { name: Name; only?: 'catalog' | 'namespace' };
  showCatalogs: { pattern?: string };
  showCurrentNamespace: object;
  createNamespace: { name: Name; ifNotExists: boolean; properties: Options };
  dropNamespace: { name: Name; ifExists: boolean; cascade: boolean };
  showNamespaces: { name?: Name; pattern?: string };
  describeNamespace: { name: Name; extended: boolean };

  createTable: {
    table: Name;
    whenExists: 'fail' | 'skip' | 'replace';
    mustExist: boolean;
    columns?: readonly SqlField[];
    properties: Options;
    options: Options;
    location?: string;
    sharding?: { column: string; buckets?: number };
    primaryKey?: readonly string[];
    query?: Span;
  };
  dropTable: { table: Name; ifExists: boolean; purge: boolean };
  truncate: { table: Name };
  showTables: { name?: Name; pattern?: string };
  describeTable: { table: Name; extended: boolean };
  showColumns: { table: Name };
  showProperties: { table: Name; key?: string };
  showCreateTable: { table: Name };

  renameTable: { table: Name; to: Name };
  /** `within` leads to the struct that a member is added to. */
  addColumns: { table: Name; columns: readonly (SqlField & { readonly within: Name })[] };
  setPrimaryKey: { table: Name; columns: readonly string[] };
  backfill: { table: Name; adds: boolean; columns: readonly string[]; source: Name };
  dropColumns: { table: Name; columns: readonly Name[]; ifExists: boolean };
  /** With a `dimension`, the column becomes vectors of so many values of `type`. */
  alterColumn: {
    table: Name;
    column: Name;
    name?: string;
    type?: SqlType;
    declared?: string;
    dimension?: number;
    nullable?: true;
  };
  setProperties: { table: Name; properties: ReadonlyMap<string, string | null> };

  createIndex: { table: Name; name: string; method: string; columns: readonly Name[]; options: Options };
  updateIndex: { table: Name; name?: string; verb: 'OPTIMIZE' | 'REFRESH'; options: Options };
  dropIndex: { table: Name; name: string };
  showIndexes: { table: Name };
  optimize: { table: Name; options: Options };
  vacuum: { table: Name; options: Options };
  purge: { table: Name };
  verify: { table: Name; options: Options };
  recover: { table: Name; version?: number; options: Options };
  analyze: { table: Name; scan: boolean };

  createView: { name: string; replace: boolean; columns: readonly string[]; query: Span };
  createFileView: { name: string; replace: boolean; format: string; options: Options };
  dropView: { table: Name; ifExists: boolean };
  showViews: { pattern?: string };

  insert: {
    table: Name;
    overwrite: boolean;
    evolves: boolean;
    partition: readonly { column: string; value?: Span }[];
    replaceWhere?: Span;
    columns?: readonly string[] | 'byName';
    options: Options;
    prefix?: Prefix;
    query: Span;
  };
  insertDirectory: {
    path?: string;
    isLocal: boolean;
    format: string;
    options: Options;
    partitionBy: readonly string[];
    prefix?: Prefix;
    query: Span;
  };
  delete: Target & { where?: Span };
  update: Target & { assignments: readonly Assignment[]; where?: Span };
  merge: Target & {
    source: Span & { relation: RelationOutline };
    on: Span;
    evolves: boolean;
    clauses: readonly MergeClause[];
  };

  cache: { table: Name; lazy: boolean; query?: Span };
  uncache: { table: Name; ifExists: boolean };
  clearCache: object;
  refresh: { table: Name };
  set: { key?: string; value?: string };
  reset: { key?: string };
}

export type StatementKind = keyof Statements;
export type StatementBody = { [Kind in StatementKind]: Readonly<{ kind: Kind } & Statements[Kind]> }[StatementKind];
export type Statement = StatementBody & Span;
export type StatementOf<Kind extends StatementKind> = Extract<Statement, { kind: Kind }>;
