import type { Name, Options, QueryNode } from './ast.js';
import { Cursor, notSupported } from './cursor.js';
import { parseChange } from './parse-change.js';
import { NAMESPACE_WORDS, parseAlterTable, parseCreate, parseWithOptions } from './parse-definition.js';
import { parseCommonTables, parseQuery, seesQuery } from './parse-query.js';
import { parseOptionKey } from './parse-relation.js';
import { parseRepair } from './parse-repair.js';
import { parseSessionStatement, parseTimeZone, withComputedNames } from './parse-session.js';
import { parseVersionStatement } from './parse-versions.js';
import type { Statement, StatementBody } from './statement.js';

/** Statements of Spark's that have no meaning here. */
const REFUSED = `CALL,BEGIN,START TRANSACTION,COMMIT,ROLLBACK,GRANT,REVOKE,LOAD DATA,MSCK,REPAIR,ADD,LIST,
COMMENT ON,ALTER NAMESPACE,ALTER DATABASE,ALTER SCHEMA,ALTER VIEW,SHOW PARTITIONS,SHOW FUNCTIONS,
SHOW TABLE EXTENDED,DESCRIBE FUNCTION,ANALYZE TABLES`.split(/,\n?/);

/** Statements with semicolons between them. */
export function parseScript(text: string): Statement[] {
  const cursor = new Cursor(text);
  const statements: Statement[] = [];
  const computed = cursor.computedNames.toReversed();
  while (cursor.peek().type !== 'end') {
    if (cursor.accept(';')) continue;
    statements.push(withComputedNames(parseStatement(cursor), computed));
    if (!cursor.atStatementEnd) cursor.fail('the end of the statement');
  }
  return statements;
}

export function parseQueryText(text: string): QueryNode {
  const cursor = new Cursor(text);
  const query = parseQuery(cursor);
  return cursor.peek().type === 'end' ? query : cursor.fail('the end of the query');
}

function parseStatement(cursor: Cursor): Statement {
  const { start } = cursor;
  return { ...cursor.nested(() => parseBody(cursor)), ...cursor.since(start) };
}

function parseBody(cursor: Cursor): StatementBody {
  const { start } = cursor;
  cursor.refuse(...REFUSED);
  const ofSession = parseSessionStatement(cursor);
  if (ofSession) return ofSession;
  if (cursor.sees('SELECT', 'WITH', 'VALUES', 'TABLE', 'FROM', '(')) {
    const head = parseCommonTables(cursor);
    const names = head.commonTables.map(({ name }) => name);
    const change = names.length > 0 ? parseChange(cursor, { names, ...cursor.since(start) }) : undefined;
    return change ?? { kind: 'query', query: parseQuery(cursor, start, head) };
  }
  if (cursor.sees('CREATE', 'REPLACE TABLE')) return parseCreate(cursor);
  if (cursor.accept('ALTER TABLE')) return parseAlterTable(cursor);
  const ofVersions = parseVersionStatement(cursor);
  if (ofVersions !== undefined) return ofVersions;
  if (cursor.accept('DROP')) return parseDrop(cursor);
  if (cursor.accept('SHOW')) return parseShow(cursor);
  if (cursor.accept('DESCRIBE', 'DESC')) return parseDescribe(cursor);
  if (cursor.accept('SET')) return parseSet(cursor);
  if (cursor.accept('RESET')) return { kind: 'reset', key: restOf(cursor) || undefined };
  if (cursor.accept('EXPLAIN')) {
    const analyze = !cursor.sees('ANALYZE TABLE') && cursor.accept('ANALYZE');
    const extended = cursor.accept('EXTENDED', 'FORMATTED', 'COST');
    return { kind: 'explain', extended, analyze, statement: parseStatement(cursor) };
  }
  if (cursor.accept('USE')) {
    const word = cursor.seesName(1) ? cursor.take('CATALOG', ...NAMESPACE_WORDS) : undefined;
    return {
      kind: 'use',
      name: cursor.name(),
      only: word === undefined ? word : word === 'CATALOG' ? 'catalog' : 'namespace',
    };
  }
  return parseChange(cursor) ?? parseRepair(cursor) ?? parseUpkeep(cursor);
}

function parseUpkeep(cursor: Cursor): StatementBody {
  if (cursor.accept('TRUNCATE TABLE')) return { kind: 'truncate', table: cursor.name() };
  if (cursor.accept('OPTIMIZE')) return { kind: 'optimize', table: cursor.name(), options: parseWithOptions(cursor) };
  if (cursor.accept('VACUUM')) return { kind: 'vacuum', table: cursor.name(), options: parseVacuumOptions(cursor) };
  if (cursor.accept('REFRESH TABLE')) return { kind: 'refresh', table: cursor.name() };
  if (cursor.accept('CLEAR CACHE')) return { kind: 'clearCache' };
  if (cursor.accept('UNCACHE TABLE'))
    return { kind: 'uncache', ifExists: cursor.accept('IF EXISTS'), table: cursor.name() };
  if (cursor.accept('ANALYZE TABLE')) {
    const table = cursor.name();
    cursor.expect('COMPUTE STATISTICS');
    cursor.refuse('FOR COLUMNS', 'FOR ALL COLUMNS');
    return { kind: 'analyze', table, scan: !cursor.accept('NOSCAN') };
  }
  const lazy = (cursor.take('CACHE TABLE', 'CACHE LAZY TABLE') ?? cursor.fail('a statement')) === 'CACHE LAZY TABLE';
  const table = cursor.name();
  cursor.refuse('OPTIONS');
  return {
    kind: 'cache',
    table,
    lazy,
    query: cursor.accept('AS') || !cursor.atStatementEnd ? parseQuery(cursor) : undefined,
  };
}

/** Delta's `RETAIN n HOURS` and `DRY RUN` stand for two of them. */
function parseVacuumOptions(cursor: Cursor): Options {
  const options = new Map(parseWithOptions(cursor));
  const add = (key: string, value: string): void => {
    if ([...options.keys()].some((given) => given.toLowerCase() === key)) throw cursor.error(`'${key}' is given twice`);
    options.set(key, value);
  };
  if (cursor.accept('RETAIN')) add('older_than', `${cursor.integer()}${cursor.expect('HOURS') && 'h'}`);
  if (cursor.accept('DRY RUN')) add('dry_run', 'true');
  return options;
}

function parseDrop(cursor: Cursor): StatementBody {
  const what = cursor.expect('TABLE', 'VIEW', ...NAMESPACE_WORDS);
  const ifExists = cursor.accept('IF EXISTS');
  const name = cursor.name();
  if (what === 'TABLE') return { kind: 'dropTable', table: name, ifExists, purge: cursor.accept('PURGE') };
  if (what === 'VIEW') return { kind: 'dropView', table: name, ifExists };
  return { kind: 'dropNamespace', name, ifExists, cascade: cursor.take('CASCADE', 'RESTRICT') === 'CASCADE' };
}

function parseShow(cursor: Cursor): StatementBody {
  const within = (): Name | undefined => (cursor.accept('IN', 'FROM') ? cursor.name() : undefined);
  const pattern = (): string | undefined =>
    cursor.accept('LIKE') || !cursor.atStatementEnd ? cursor.string() : undefined;
  const table = (): Name => within() ?? cursor.fail('FROM or IN');
  if (cursor.accept('CATALOGS')) return { kind: 'showCatalogs', pattern: pattern() };
  if (cursor.accept('NAMESPACES', 'DATABASES', 'SCHEMAS'))
    return { kind: 'showNamespaces', name: within(), pattern: pattern() };
  if (cursor.accept('TABLES')) return { kind: 'showTables', name: within(), pattern: pattern() };
  if (cursor.accept('VIEWS')) {
    // Temporary views are in every namespace.
    within();
    return { kind: 'showViews', pattern: pattern() };
  }
  if (cursor.accept(...NAMESPACE_WORDS.map((word) => `CURRENT ${word}`))) return { kind: 'showCurrentNamespace' };
  if (cursor.accept('CREATE TABLE')) return { kind: 'showCreateTable', table: cursor.name() };
  if (cursor.accept('INDEXES', 'INDEX')) return { kind: 'showIndexes', table: table() };
  if (cursor.accept('COLUMNS')) {
    const name = table();
    return { kind: 'showColumns', table: [...(within() ?? []), ...name] };
  }
  if (!cursor.accept('TBLPROPERTIES'))
    cursor.fail('TABLES, NAMESPACES, CATALOGS, VIEWS, COLUMNS, INDEXES, TAGS, BRANCHES, TBLPROPERTIES or CREATE TABLE');
  const name = cursor.name();
  return {
    kind: 'showProperties',
    table: name,
    key: cursor.sees('(') ? cursor.inParentheses(() => parseOptionKey(cursor)) : undefined,
  };
}

function parseDescribe(cursor: Cursor): StatementBody {
  const keyword = (...words: string[]): boolean => cursor.seesName(1) && cursor.accept(...words);
  if (keyword(...NAMESPACE_WORDS))
    return { kind: 'describeNamespace', extended: keyword('EXTENDED'), name: cursor.name() };
  if (!keyword('TABLE') && (keyword('QUERY') || seesQuery(cursor, 0)))
    return { kind: 'describeQuery', query: parseQuery(cursor) };
  const [extended, table] = [keyword('EXTENDED', 'FORMATTED'), cursor.name()];
  cursor.refuse('PARTITION', 'AS JSON');
  if (cursor.seesName()) throw notSupported('DESCRIBE of one column');
  return { kind: 'describeTable', extended, table };
}

function parseSet(cursor: Cursor): StatementBody {
  if (cursor.accept('TIME ZONE'))
    return { kind: 'set', key: 'spark.sql.session.timeZone', value: parseTimeZone(cursor) };
  if (cursor.accept('CATALOG')) return { kind: 'use', name: [parseOptionKey(cursor)], only: 'catalog' };
  const [, key, value] = /^([^=]*)(?:=(.*))?$/s.exec(restOf(cursor)) ?? [];
  const unquoted = (text: string): string => text.trim().replace(/^([`'"])(.*)\1$/s, '$2');
  return { kind: 'set', key: ['', '-v'].includes(key) ? undefined : unquoted(key), value: value && unquoted(value) };
}

/** The text as it stands, since keys and values need no quotes. */
function restOf(cursor: Cursor): string {
  const { start } = cursor;
  while (!cursor.atStatementEnd) cursor.next();
  return cursor.text.slice(start, Math.max(start, cursor.since(start).end));
}
