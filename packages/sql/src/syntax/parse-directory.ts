import { type Cursor, notSupported } from './cursor.js';
import { parseQuery } from './parse-query.js';
import { parseOptions } from './parse-relation.js';
import type { Prefix, StatementBody } from './statement.js';

/** After INSERT OVERWRITE. A table may be called `directory`. */
export function seesDirectory(cursor: Cursor): boolean {
  return (
    cursor.sees('LOCAL DIRECTORY', 'DIRECTORY USING') || (cursor.sees('DIRECTORY') && cursor.peek(1).type === 'string')
  );
}

/** Spark has no PARTITIONED BY here. It is spelled as in its CREATE TABLE. */
export function parseDirectory(cursor: Cursor, prefix: Prefix | undefined): StatementBody {
  const isLocal = cursor.expect('LOCAL DIRECTORY', 'DIRECTORY') === 'LOCAL DIRECTORY';
  const path = cursor.peek().type === 'string' ? cursor.string() : undefined;
  if (!cursor.accept('USING', 'STORED AS')) throw notSupported("A directory in Hive's own text format, without USING,");
  const format = cursor.identifier().toLowerCase();
  const partitions = (): string[] | undefined => (cursor.accept('PARTITIONED BY') ? cursor.identifiers() : undefined);
  const early = partitions();
  const options = cursor.accept('OPTIONS') ? parseOptions(cursor) : new Map();
  const partitionBy = early ?? partitions() ?? [];
  return { kind: 'insertDirectory', path, isLocal, format, options, partitionBy, prefix, query: parseQuery(cursor) };
}
