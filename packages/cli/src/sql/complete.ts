import type { SqlSession } from '@pennon/sql';
import { quoteName } from '@pennon/sql/engine';

const KEYWORDS =
  `ALTER ANALYZE AND AS BETWEEN BY CACHE CASE CAST CATALOGS CLEAR COLUMNS COMPUTE CREATE CROSS DELETE DESC DESCRIBE DISTINCT
  BRANCH BRANCHES DROP ELSE END EVOLUTION EXCEPT EXISTS EXPLAIN EXTENDED FROM FULL GROUP HAVING HYBRID_SEARCH INDEX INDEXES INNER INSERT INTERSECT INTERVAL INTO JOIN LATERAL LEFT
  HISTORY KEY PRIMARY RESTORE SCHEMA TAG TAGS LIKE LIMIT LOCATION MATCHED MERGE NAMESPACE NAMESPACES NOT NULL OFFSET OPTIMIZE ORDER OVER OVERWRITE PARTITION PARTITIONED PIVOT PURGE RECOVER RENAME REORG
  REPLACE RIGHT SEARCH SELECT SET SHOW STATISTICS TABLE TABLES TBLPROPERTIES TEMPORARY THEN TIMESTAMP TRUNCATE UNCACHE UNION UPDATE USE USING VACUUM
  VALUES VECTOR_SEARCH VERIFY VERSION VIEW VIEWS WHEN WHERE WITH`.split(/\s+/);
const WORD_AT_END = /[\p{L}\p{N}_.]*$/u;
const TABLE_MENTION = /\b(?:FROM|JOIN|INTO|UPDATE|TABLE)\s+([\p{L}\p{N}_.]+)/giu;
const PATIENCE_MS = 2000;

/** The words that the end of `before` may be the start of, and that start. `statement` is all that has been typed. */
export async function complete(sql: SqlSession, before: string, statement: string): Promise<[string[], string]> {
  const word = WORD_AT_END.exec(before)?.[0] ?? '';
  const qualifier = word.split('.').slice(0, -1);
  const prefix = qualifier.map((part) => `${part}.`).join('');
  const signal = AbortSignal.timeout(PATIENCE_MS);
  // What is not there, or is slow to answer, offers nothing.
  const listed = async (text: string, column: string): Promise<string[]> => {
    const rows = await sql.sql(text, { signal }).then(
      (result) => result.toArray(),
      () => [],
    );
    return rows.map((row) => String(row[column]));
  };
  const quoted = (parts: readonly string[]): string => parts.map(quoteName).join('.');
  const within = qualifier.length > 0 ? ` IN ${quoted(qualifier)}` : '';
  const tables = Array.from(statement.matchAll(TABLE_MENTION), ([, name]) => quoted(name.split('.')));
  const names = await Promise.all([
    listed(`SHOW TABLES${within}`, 'tableName'),
    listed(`SHOW NAMESPACES${within}`, 'namespace').then((found) => found.map((name) => `${name.split('.').at(-1)}.`)),
    ...(qualifier.length === 0 ? [listed('SHOW VIEWS', 'viewName')] : []),
    ...tables.map((table) => listed(`SHOW COLUMNS IN ${table}`, 'col_name')),
  ]);
  const keywords =
    qualifier.length > 0 || word === ''
      ? []
      : KEYWORDS.map((keyword) => (word === word.toLowerCase() ? keyword.toLowerCase() : keyword));
  const plain = names.flat().filter((name) => WORD_AT_END.exec(name)?.index === 0);
  return [
    [...new Set([...plain.map((name) => prefix + name), ...keywords])].filter((name) => name.startsWith(word)).sort(),
    word,
  ];
}
