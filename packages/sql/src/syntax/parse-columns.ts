// The columns of a table, with its key and its sharding.
import type { SqlField } from '../types/sql-type.js';
import type { Name } from './ast.js';
import { type Cursor, notSupported } from './cursor.js';
import { seesQuery } from './parse-query.js';
import { parseField } from './parse-type.js';
import type { StatementOf } from './statement.js';

type Columns = Pick<StatementOf<'createTable'>, 'columns' | 'primaryKey'>;

export function parseColumns(cursor: Cursor): Columns {
  if (!cursor.sees('(') || seesQuery(cursor, 1)) return {};
  let primaryKey: string[] | undefined;
  const setKey = (key: string[]): void => {
    if (primaryKey) throw cursor.error('a table has one primary key. For several columns, write PRIMARY KEY (a, b)');
    primaryKey = key;
  };
  const item = (): SqlField[] => {
    if (!seesKey(cursor)) return [parseField(cursor, cursor.identifier(), (name) => setKey([name]))];
    setKey(parseKey(cursor));
    return [];
  };
  const columns = cursor.inParentheses(() => cursor.list(item)).flat();
  return { columns, primaryKey };
}

function seesKey(cursor: Cursor): boolean {
  return (
    cursor.sees('PRIMARY KEY') ||
    (cursor.sees('CONSTRAINT') && cursor.peek(2).key === 'PRIMARY' && cursor.peek(4).key === '(')
  );
}

/** Lance keeps no name for a key. */
export function parseKey(cursor: Cursor): string[] {
  if (cursor.accept('CONSTRAINT')) cursor.identifier();
  const columns = cursor.expect('PRIMARY KEY') && cursor.identifiers();
  if (cursor.sees('ENFORCED')) throw notSupported('An ENFORCED primary key', 'MERGE keeps a key unique');
  cursor.accept('NOT ENFORCED');
  return columns;
}

/** As in Hive, the column may be defined here, and is then the table's last. */
export function parseSharding(
  cursor: Cursor,
  addColumn: (column: SqlField) => void,
): { column: string; buckets?: number } {
  const buckets = cursor.accept('BUCKET (') ? cursor.integer() : undefined;
  if (buckets !== undefined) cursor.expect(',');
  const column = cursor.identifier();
  if (buckets !== undefined) cursor.expect(')');
  else if (cursor.seesName()) addColumn(parseField(cursor, column));
  if (!cursor.sees(')'))
    throw notSupported(
      'This PARTITIONED BY',
      'Lance takes one column of the table, such as a DATE, or bucket(N, column)',
    );
  return { column, buckets };
}

export function parseNewField(cursor: Cursor): SqlField & { within: Name } {
  const path = cursor.name();
  return { ...parseField(cursor, path.at(-1)), within: path.slice(0, -1) };
}
