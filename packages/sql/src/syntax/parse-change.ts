import type { Expr } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseDirectory, seesDirectory } from './parse-directory.js';
import { parseExpression, parseExpressions } from './parse-expression.js';
import { parseQuery, seesQuery } from './parse-query.js';
import { parseOptions, parseRelation, seesAlias } from './parse-relation.js';
import type { Assignment, MergeClause, Prefix, StatementBody, Target } from './statement.js';

/** INSERT, DELETE, UPDATE or MERGE, if one comes next. `prefix` is the WITH clause before it. */
export function parseChange(cursor: Cursor, prefix?: Prefix): StatementBody | undefined {
  const where = (): Expr | undefined => (cursor.accept('WHERE') ? parseExpression(cursor) : undefined);
  if (cursor.accept('INSERT')) return parseInsert(cursor, prefix);
  if (cursor.accept('DELETE FROM')) return { kind: 'delete', ...parseTarget(cursor, prefix), where: where() };
  if (cursor.accept('UPDATE'))
    return { kind: 'update', ...parseTarget(cursor, prefix), assignments: parseAssignments(cursor), where: where() };
  if (cursor.accept('REPLACE')) return parseReplace(cursor, prefix);
  const merge = cursor.take('MERGE INTO', 'MERGE WITH SCHEMA EVOLUTION INTO');
  return merge && parseMerge(cursor, parseTarget(cursor, prefix), merge !== 'MERGE INTO');
}

function parseInsert(cursor: Cursor, prefix: Prefix | undefined): StatementBody {
  const evolves = cursor.accept('WITH SCHEMA EVOLUTION');
  const overwrite = cursor.expect('INTO', 'OVERWRITE') === 'OVERWRITE';
  if (overwrite && !evolves && seesDirectory(cursor)) return parseDirectory(cursor, prefix);
  cursor.accept('TABLE');
  const table = cursor.name();
  const options = cursor.sees('WITH (') && cursor.accept('WITH') ? parseOptions(cursor) : new Map();
  const part = (): { column: string; value?: Expr } => ({
    column: cursor.identifier(),
    value: cursor.accept('=') ? parseExpression(cursor) : undefined,
  });
  const partition = cursor.accept('PARTITION') ? cursor.inParentheses(() => cursor.list(part)) : [];
  cursor.refuse('IF NOT EXISTS');
  const listed =
    cursor.sees('(') && cursor.peek(1).key !== '(' && !seesQuery(cursor, 1) ? cursor.identifiers() : undefined;
  const columns = listed ?? (cursor.accept('BY NAME') ? ('byName' as const) : undefined);
  const { start } = cursor;
  const replaceWhere = cursor.accept('REPLACE WHERE') ? parseExpression(cursor) : undefined;
  if (replaceWhere && (overwrite || partition.length > 0))
    throw cursor.error('REPLACE WHERE goes with INSERT INTO, and without PARTITION', start);
  const parts = { table, overwrite, evolves, partition, columns, replaceWhere, options, prefix };
  return { kind: 'insert', ...parts, query: parseQuery(cursor) };
}

/** `REPLACE t WHERE ... AS query`. */
function parseReplace(cursor: Cursor, prefix: Prefix | undefined): StatementBody {
  const table = cursor.name();
  const replaceWhere = cursor.expect('WHERE') && parseExpression(cursor);
  const parts = { table, overwrite: false, evolves: false, partition: [], replaceWhere, options: new Map(), prefix };
  return { kind: 'insert', ...parts, query: cursor.expect('AS') && parseQuery(cursor) };
}

function parseTarget(cursor: Cursor, prefix: Prefix | undefined): Target {
  const table = cursor.name();
  return { table, prefix, alias: cursor.accept('AS') || seesAlias(cursor) ? cursor.identifier() : undefined };
}

function parseAssignments(cursor: Cursor): Assignment[] {
  cursor.expect('SET');
  return cursor.list(() => ({ column: cursor.name(), value: cursor.expect('=') && parseExpression(cursor) }));
}

function parseMerge(cursor: Cursor, target: Target, evolves: boolean): StatementBody {
  cursor.expect('USING');
  const { start } = cursor;
  const relation = parseRelation(cursor);
  const source = { relation, ...cursor.since(start) };
  cursor.expect('ON');
  const on = parseExpression(cursor);
  cursor.expect('WHEN');
  const clauses: MergeClause[] = [];
  do {
    const at = cursor.start;
    const clause = parseMergeClause(cursor);
    if (clauses.some(({ when, condition }) => when === clause.when && condition === undefined))
      throw cursor.error('of the WHEN clauses of one kind, only the last can be without a condition', at);
    clauses.push(clause);
  } while (cursor.accept('WHEN'));
  return { kind: 'merge', ...target, source, on, evolves, clauses };
}

function parseMergeClause(cursor: Cursor): MergeClause {
  const phrase = cursor.expect('MATCHED', 'NOT MATCHED BY SOURCE', 'NOT MATCHED BY TARGET', 'NOT MATCHED');
  const when =
    phrase === 'MATCHED' ? 'matched' : phrase === 'NOT MATCHED BY SOURCE' ? 'notMatchedBySource' : 'notMatched';
  const condition = cursor.accept('AND') ? parseExpression(cursor) : undefined;
  cursor.expect('THEN');
  if (when !== 'notMatched') {
    if (cursor.expect('UPDATE', 'DELETE') === 'DELETE') return { when, condition, action: 'delete', assignments: [] };
    const assignments = when === 'matched' && cursor.accept('SET *') ? 'all' : parseAssignments(cursor);
    return { when, condition, action: 'update', assignments };
  }
  cursor.expect('INSERT');
  if (cursor.accept('*')) return { when, condition, action: 'insert', assignments: 'all' };
  const columns = cursor.inParentheses(() => cursor.list(() => cursor.name()));
  cursor.expect('VALUES');
  const { start } = cursor;
  const values = cursor.inParentheses(() => parseExpressions(cursor));
  if (values.length !== columns.length)
    throw cursor.error(`${columns.length} columns have ${values.length} values`, start);
  return {
    when,
    condition,
    action: 'insert',
    assignments: columns.map((column, at) => ({ column, value: values[at] })),
  };
}
