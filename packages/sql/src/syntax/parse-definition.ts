import { isFloating, type SqlField, sameName } from '../types/sql-type.js';
import type { Name, Options } from './ast.js';
import { type Cursor, notSupported } from './cursor.js';
import { parseColumns, parseKey, parseNewField, parseSharding } from './parse-columns.js';
import { parseQuery } from './parse-query.js';
import { parseOptionKey, parseOptions } from './parse-relation.js';
import { parseType, peekDeclaredText } from './parse-type.js';
import { parseClone, parseRefChange } from './parse-versions.js';
import type { StatementBody, StatementOf } from './statement.js';

export const NAMESPACE_WORDS = ['NAMESPACE', 'DATABASE', 'SCHEMA'];

export function parseWithOptions(cursor: Cursor): Options {
  return cursor.accept('WITH') ? parseOptions(cursor) : new Map();
}

export function parseCreate(cursor: Cursor): StatementBody {
  if (cursor.accept('REPLACE TABLE')) return parseCreateTable(cursor, 'replace', true);
  cursor.expect('CREATE');
  const replace = cursor.accept('OR REPLACE');
  if (!replace && cursor.accept(...NAMESPACE_WORDS)) return parseCreateNamespace(cursor);
  if (cursor.accept('TABLE', 'EXTERNAL TABLE'))
    return parseCreateTable(cursor, replace ? 'replace' : cursor.accept('IF NOT EXISTS') ? 'skip' : 'fail', false);
  if (cursor.accept('TEMPORARY VIEW', 'TEMP VIEW')) return parseCreateView(cursor, replace);
  if (cursor.sees('VIEW', 'GLOBAL', 'MATERIALIZED'))
    throw notSupported('A view that outlives its session', 'Use CREATE TEMPORARY VIEW');
  if (cursor.sees('INDEX'))
    throw notSupported('CREATE INDEX', 'Use ALTER TABLE t CREATE INDEX name USING method (column)');
  if (cursor.sees('PROCEDURE')) throw notSupported('CREATE PROCEDURE');
  if (cursor.sees('TEMPORARY TABLE', 'TEMP TABLE'))
    throw notSupported('A temporary table', 'Use CREATE TEMPORARY VIEW');
  return cursor.fail('TABLE, NAMESPACE or TEMPORARY VIEW');
}

function parseCreateNamespace(cursor: Cursor): StatementBody {
  const ifNotExists = cursor.accept('IF NOT EXISTS');
  const name = cursor.name();
  const properties = new Map<string, string>();
  for (;;) {
    const word = cursor.take('COMMENT', 'LOCATION');
    if (word !== undefined) properties.set(word.toLowerCase(), cursor.string());
    else if (!cursor.accept('WITH PROPERTIES', 'WITH DBPROPERTIES'))
      return { kind: 'createNamespace', name, ifNotExists, properties };
    else for (const [key, value] of parseOptions(cursor)) properties.set(key, value);
  }
}

function parseCreateTable(cursor: Cursor, whenExists: 'fail' | 'skip' | 'replace', mustExist: boolean): StatementBody {
  const table = cursor.name();
  const clone = parseClone(cursor, table, whenExists);
  if (clone !== undefined) return clone;
  if (cursor.sees('LIKE')) throw notSupported('CREATE TABLE LIKE', 'Use AS SELECT * FROM ... LIMIT 0');
  const { columns: listed, primaryKey } = parseColumns(cursor);
  const format = cursor.accept('USING') ? cursor.identifier() : 'lance';
  if (format.toLowerCase() !== 'lance') throw notSupported(`USING ${format}`, 'Tables are Lance tables');
  const properties = new Map<string, string>();
  let columns = listed;
  const addColumn = (column: SqlField): void => {
    columns = [...(columns ?? []), column];
  };
  let clauses: Pick<StatementOf<'createTable'>, 'options' | 'location' | 'sharding'> = { options: new Map() };
  for (;;) {
    cursor.refuse('CLUSTERED BY', 'CLUSTER BY', 'STORED AS', 'ROW FORMAT', 'SKEWED BY', 'DEFAULT COLLATION');
    if (cursor.accept('COMMENT')) properties.set('comment', cursor.string());
    else if (cursor.accept('TBLPROPERTIES'))
      for (const [key, value] of parseOptions(cursor)) properties.set(key, value);
    else if (cursor.accept('OPTIONS')) clauses = { ...clauses, options: parseOptions(cursor) };
    else if (cursor.accept('LOCATION')) clauses = { ...clauses, location: cursor.string() };
    else if (cursor.accept('PARTITIONED BY'))
      clauses = { ...clauses, sharding: cursor.inParentheses(() => parseSharding(cursor, addColumn)) };
    else break;
  }
  const { start } = cursor;
  const query = cursor.accept('AS') || !cursor.atStatementEnd ? parseQuery(cursor) : undefined;
  if (query && columns)
    throw cursor.error('a table takes its columns from a list or from a query, not from both', start);
  const options = new Map(clauses.options);
  const [pathKey, path] = [...options].find(([key]) => key.toLowerCase() === 'path') ?? [];
  if (pathKey !== undefined) {
    if (clauses.location !== undefined) throw cursor.error('the option path and LOCATION mean the same', start);
    options.delete(pathKey);
    clauses = { ...clauses, options, location: path };
  }
  return { kind: 'createTable', table, whenExists, mustExist, columns, primaryKey, properties, query, ...clauses };
}

function parseCreateView(cursor: Cursor, replace: boolean): StatementBody {
  const name = cursor.identifier();
  const column = (): string => {
    const text = cursor.identifier();
    if (cursor.seesName()) throw notSupported("A type or a comment for a view's column");
    return text;
  };
  const columns = cursor.sees('(') ? cursor.inParentheses(() => cursor.list(column)) : [];
  if (columns.length === 0 && cursor.accept('USING')) {
    const format = cursor.identifier();
    return { kind: 'createFileView', name, replace, format, options: cursor.expect('OPTIONS') && parseOptions(cursor) };
  }
  if (cursor.accept('COMMENT')) cursor.string();
  cursor.expect('AS');
  return { kind: 'createView', name, replace, columns, query: parseQuery(cursor) };
}

export function parseAlterTable(cursor: Cursor): StatementBody {
  const table = cursor.name();
  const maybeParenthesized = <T>(item: () => T): T[] =>
    cursor.sees('(') ? cursor.inParentheses(() => cursor.list(item)) : cursor.list(item);
  const refChange = parseRefChange(cursor, table);
  if (refChange !== undefined) return refChange;
  if (cursor.accept('RENAME TO')) return { kind: 'renameTable', table, to: cursor.name() };
  if (cursor.accept('RENAME COLUMN'))
    return { kind: 'alterColumn', table, column: cursor.name(), name: cursor.expect('TO') && cursor.identifier() };
  const verb = cursor.take('ADD COLUMNS', 'ADD COLUMN', 'UPDATE COLUMNS');
  if (verb === 'UPDATE COLUMNS' || (verb !== undefined && [',', 'FROM'].includes(cursor.peek(1).key))) {
    const columns = cursor.list(() => cursor.identifier());
    return {
      kind: 'backfill',
      table,
      adds: verb !== 'UPDATE COLUMNS',
      columns,
      source: cursor.expect('FROM') && cursor.name(),
    };
  }
  if (verb !== undefined)
    return { kind: 'addColumns', table, columns: maybeParenthesized(() => parseNewField(cursor)) };
  if (cursor.accept('SET UNENFORCED')) return { kind: 'setPrimaryKey', table, columns: parseKey(cursor) };
  if (cursor.sees('ADD PRIMARY KEY') || (cursor.sees('ADD CONSTRAINT') && cursor.peek(3).key === 'PRIMARY'))
    return { kind: 'setPrimaryKey', table, columns: cursor.expect('ADD') && parseKey(cursor) };
  const update = cursor.take('OPTIMIZE INDEX', 'REFRESH INDEX');
  if (update !== undefined) {
    const name = cursor.atStatementEnd || cursor.sees('WITH (') ? undefined : cursor.identifier();
    const verb = update === 'OPTIMIZE INDEX' ? 'OPTIMIZE' : 'REFRESH';
    return { kind: 'updateIndex', table, name, verb, options: parseWithOptions(cursor) };
  }
  if (cursor.accept('DROP COLUMNS', 'DROP COLUMN'))
    return {
      kind: 'dropColumns',
      table,
      ifExists: cursor.accept('IF EXISTS'),
      columns: maybeParenthesized(() => cursor.name()),
    };
  const alters = cursor.take('ALTER', 'CHANGE');
  if (alters !== undefined) return parseAlterColumn(cursor, table, alters === 'CHANGE');
  if (cursor.accept('SET TBLPROPERTIES')) return { kind: 'setProperties', table, properties: parseOptions(cursor) };
  if (cursor.accept('UNSET TBLPROPERTIES IF EXISTS', 'UNSET TBLPROPERTIES')) {
    const keys = maybeParenthesized(() => parseOptionKey(cursor));
    return { kind: 'setProperties', table, properties: new Map(keys.map((key) => [key, null])) };
  }
  if (cursor.accept('DROP INDEX')) return { kind: 'dropIndex', table, name: cursor.identifier() };
  if (cursor.accept('CREATE INDEX')) {
    const name = cursor.identifier();
    const method = cursor.expect('USING') && cursor.identifier();
    const columns = cursor.inParentheses(() => cursor.list(() => cursor.name()));
    return { kind: 'createIndex', table, name, method, columns, options: parseWithOptions(cursor) };
  }
  cursor.refuse('ADD PARTITION', 'DROP PARTITION', 'SET LOCATION', 'REPLACE COLUMNS', 'ADD CONSTRAINT', 'CLUSTER BY');
  return cursor.fail('ADD, DROP, RENAME, ALTER, UPDATE, SET, UNSET, CREATE INDEX or OPTIMIZE INDEX');
}

/** Hive's form is `CHANGE c c type`, with the column's name twice. */
function parseAlterColumn(cursor: Cursor, table: Name, takesHiveForm: boolean): StatementBody {
  cursor.accept('COLUMN');
  const column = cursor.name();
  cursor.refuse('SET NOT NULL', 'SET DEFAULT', 'DROP DEFAULT', 'COMMENT', 'FIRST', 'AFTER');
  if (cursor.accept('DROP NOT NULL')) return { kind: 'alterColumn', table, column, nullable: true };
  if (!cursor.accept('TYPE')) {
    const { start } = cursor;
    if (!takesHiveForm || !cursor.seesName()) cursor.fail('TYPE or DROP NOT NULL');
    if (!sameName(cursor.identifier(), column[column.length - 1]))
      throw cursor.error('CHANGE cannot rename a column. Use RENAME COLUMN', start);
  }
  const declared = peekDeclaredText(cursor);
  const type = parseType(cursor);
  cursor.refuse('COMMENT', 'FIRST', 'AFTER');
  if (!cursor.accept('[')) return { kind: 'alterColumn', table, column, type, declared };
  const dimension = cursor.integer();
  if (!isFloating(type) || dimension < 1) throw cursor.error('a vector is FLOAT[n] or DOUBLE[n], with n from 1');
  cursor.expect(']');
  return { kind: 'alterColumn', table, column, type, dimension };
}
