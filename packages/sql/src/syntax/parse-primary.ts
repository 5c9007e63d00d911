import { STRING } from '../types/sql-type.js';
import type { Call, Expr, FrameBound, Literal, Name, SortKey, Window } from './ast.js';
import { type Cursor, notSupported } from './cursor.js';
import { callAt, parseExpression, parseExpressions, parseValueExpression } from './parse-expression.js';
import { parseLiteral } from './parse-literal.js';
import { parseQuery, seesQuery } from './parse-query.js';
import { parseType } from './parse-type.js';

/** Words that start no expression. Other keywords can name a column, as in Spark. */
const RESERVED = new Set(
  'SELECT FROM WHERE HAVING UNION INTERSECT JOIN ON AND OR AS WHEN THEN ELSE DISTINCT'.split(' '),
);
const TAKES_UNIT = new Set([
  'timestampadd',
  'timestampdiff',
  'timediff',
  'dateadd',
  'date_add',
  'datediff',
  'date_diff',
]);
const UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY|DAYOFYEAR|HOUR|MINUTE|(MILLI|MICRO)?SECOND)$/;
const TRIMS = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' } as const;

export function parsePrimary(cursor: Cursor): Expr {
  const literal = parseLiteral(cursor);
  if (literal !== undefined) return literal;
  const { start, key } = cursor.peek();
  if (cursor.accept('?')) return { kind: 'parameter', ...cursor.since(start) };
  if (cursor.accept(':')) return { kind: 'parameter', name: cursor.identifier(), ...cursor.since(start) };
  if (key === '*') return parseStar(cursor, start, []);
  if (key === '(') return parseParenthesized(cursor);
  if (!cursor.sees('CASE ,', 'CASE FROM') && cursor.accept('CASE')) return parseCase(cursor, start);
  if (cursor.sees('EXISTS (') && seesQuery(cursor, 2)) {
    cursor.next();
    return {
      kind: 'subquery',
      use: 'exists',
      query: cursor.inParentheses(() => parseQuery(cursor)),
      ...cursor.since(start),
    };
  }
  if (!cursor.seesName() || RESERVED.has(key)) cursor.fail('an expression');
  if (cursor.accept('CAST (', 'TRY_CAST (')) {
    const operand = parseExpression(cursor);
    cursor.expect('AS');
    const type = parseType(cursor);
    cursor.expect(')');
    return { kind: 'cast', operand, type, safe: key === 'TRY_CAST', ...cursor.since(start) };
  }
  if (cursor.peek(1).key === '(') return parseCall(cursor);
  const parts = [cursor.identifier()];
  while (cursor.accept('.')) {
    if (cursor.sees('*')) return parseStar(cursor, start, parts);
    parts.push(cursor.identifier());
  }
  if (cursor.sees('(')) throw notSupported(`The function ${parts.join('.')}`);
  return { kind: 'column', parts, ...cursor.since(start) };
}

function parseStar(cursor: Cursor, start: number, qualifier: Name): Expr {
  cursor.expect('*');
  const excepts = cursor.sees('EXCEPT (') && !seesQuery(cursor, 2) && cursor.accept('EXCEPT');
  const except = excepts ? cursor.inParentheses(() => cursor.list(() => cursor.name())) : [];
  return { kind: 'star', qualifier, except, ...cursor.since(start) };
}

function parseParenthesized(cursor: Cursor): Expr {
  const { start } = cursor;
  if (seesQuery(cursor, 1))
    return {
      kind: 'subquery',
      use: 'scalar',
      query: cursor.inParentheses(() => parseQuery(cursor)),
      ...cursor.since(start),
    };
  const items = cursor.inParentheses(() => cursor.list(() => parseArgument(cursor)));
  return items.length === 1 ? items[0] : callAt(cursor, start, 'struct', items);
}

function parseCase(cursor: Cursor, start: number): Expr {
  const operand = cursor.sees('WHEN') ? undefined : parseExpression(cursor);
  cursor.expect('WHEN');
  const branches = cursor.list(() => {
    const when = parseExpression(cursor);
    cursor.expect('THEN');
    return { when, result: parseExpression(cursor) };
  }, 'WHEN');
  const otherwise = cursor.accept('ELSE') ? parseExpression(cursor) : undefined;
  cursor.expect('END');
  return { kind: 'case', operand, branches, otherwise, ...cursor.since(start) };
}

export function parseCall(cursor: Cursor): Call {
  const { start } = cursor;
  const written = cursor.identifier().toLowerCase();
  cursor.expect('(');
  const distinct = cursor.take('DISTINCT', 'ALL') === 'DISTINCT';
  const [name, args] = cursor.sees(')') ? [written, []] : parseArguments(cursor, written);
  let nulls = cursor.take('IGNORE NULLS', 'RESPECT NULLS');
  cursor.expect(')');
  const withinGroup = cursor.accept('WITHIN GROUP')
    ? cursor.inParentheses(() => cursor.expect('ORDER BY') && parseSortKeys(cursor))
    : undefined;
  const filter =
    cursor.sees('FILTER (') && cursor.accept('FILTER')
      ? cursor.inParentheses(() => cursor.expect('WHERE') && parseExpression(cursor))
      : undefined;
  nulls ??= cursor.take('IGNORE NULLS', 'RESPECT NULLS');
  const over = cursor.accept('OVER') ? parseWindow(cursor) : undefined;
  const ignoreNulls = nulls === 'IGNORE NULLS';
  return { kind: 'call', name, args, distinct, ignoreNulls, withinGroup, filter, over, ...cursor.since(start) };
}

/** Turns the forms that have keywords among their arguments into plain calls. */
function parseArguments(cursor: Cursor, name: string): [string, Expr[]] {
  const word = (): Literal => {
    const { text, start, end } = cursor.next();
    return { kind: 'literal', type: STRING, value: text, start, end };
  };
  if (name === 'extract' && cursor.peek(1).key === 'FROM') {
    const field = word();
    cursor.next();
    return [name, [field, parseExpression(cursor)]];
  }
  if (TAKES_UNIT.has(name) && UNIT.test(cursor.peek().key) && cursor.peek(1).key === ',') {
    const unit = word();
    cursor.next();
    const rest = parseExpressions(cursor);
    if (rest.length === 2) return [name.endsWith('add') ? 'timestampadd' : 'timestampdiff', [unit, ...rest]];
    return [name, [{ kind: 'column', parts: [unit.value ?? ''], start: unit.start, end: unit.end }, ...rest]];
  }
  const side = name === 'trim' ? cursor.take('BOTH', 'LEADING', 'TRAILING') : undefined;
  if (name === 'trim' && cursor.accept('FROM')) return [TRIMS[side ?? 'BOTH'], [parseExpression(cursor)]];
  if (name === 'struct') return [name, cursor.list(() => withBareAlias(cursor, parseArgument(cursor)))];
  const args = [name === 'position' ? parseValueExpression(cursor) : parseArgument(cursor)];
  const keywords = {
    position: ['IN'],
    trim: ['FROM'],
    substr: ['FROM', 'FOR'],
    substring: ['FROM', 'FOR'],
    overlay: ['PLACING', 'FROM', 'FOR'],
  };
  const separators = Object.hasOwn(keywords, name) ? keywords[name as keyof typeof keywords] : [];
  while (cursor.accept(',', ...separators.slice(args.length - 1, args.length))) args.push(parseArgument(cursor));
  return [side === undefined ? name : TRIMS[side], args];
}

function parseArgument(cursor: Cursor): Expr {
  const { start } = cursor;
  if (cursor.sees('TABLE (')) throw notSupported('A table as an argument');
  if (cursor.seesName() && cursor.peek(1).key === '=>') {
    const name = cursor.next().text;
    cursor.next();

    return { kind: 'named', name, operand: parseExpression(cursor), ...cursor.since(start) };
  }
  if (seesLambda(cursor)) {
    const parameters = cursor.sees('(') ? cursor.identifiers() : [cursor.identifier()];
    cursor.expect('->');
    return { kind: 'lambda', parameters, body: parseExpression(cursor), ...cursor.since(start) };
  }
  const operand = parseExpression(cursor);
  return cursor.accept('AS') ? { kind: 'named', operand, name: cursor.identifier(), ...cursor.since(start) } : operand;
}

function withBareAlias(cursor: Cursor, operand: Expr): Expr {
  const isNamed = operand.kind !== 'named' && cursor.seesName() && [',', ')'].includes(cursor.peek(1).key);
  return isNamed ? { kind: 'named', operand, name: cursor.identifier(), ...cursor.since(operand.start) } : operand;
}

function seesLambda(cursor: Cursor): boolean {
  if (!cursor.sees('(')) return cursor.peek(1).key === '->';
  let ahead = 1;
  while (cursor.seesName(ahead) && cursor.peek(ahead + 1).key === ',') ahead += 2;
  return cursor.peek(ahead + 1).key === ')' && cursor.peek(ahead + 2).key === '->';
}

export function parseSortKeys(cursor: Cursor): SortKey[] {
  return cursor.list(() => {
    const expr = parseExpression(cursor);
    const descending = cursor.take('ASC', 'DESC') === 'DESC';
    const nulls = cursor.take('NULLS FIRST', 'NULLS LAST');
    return { expr, descending, nullsFirst: nulls === undefined ? !descending : nulls === 'NULLS FIRST' };
  });
}

/** A window, or the name of one. */
export function parseWindow(cursor: Cursor): Window | string {
  if (!cursor.sees('(')) return cursor.identifier();
  return cursor.inParentheses(() => {
    if (cursor.seesName() && cursor.peek(1).key === ')') return cursor.identifier();
    const partitionBy = cursor.accept('PARTITION BY', 'DISTRIBUTE BY', 'CLUSTER BY') ? parseExpressions(cursor) : [];
    const orderBy = cursor.accept('ORDER BY', 'SORT BY') ? parseSortKeys(cursor) : [];
    const unit = cursor.take('ROWS', 'RANGE');
    if (unit === undefined) return { partitionBy, orderBy };
    const between = cursor.accept('BETWEEN');
    const from = parseBound(cursor);
    const to: FrameBound = between ? cursor.expect('AND') && parseBound(cursor) : { side: 'current' };
    return { partitionBy, orderBy, frame: { unit: unit === 'ROWS' ? 'rows' : 'range', from, to } };
  });
}

function parseBound(cursor: Cursor): FrameBound {
  if (cursor.accept('CURRENT ROW')) return { side: 'current' };
  const offset = cursor.accept('UNBOUNDED') ? undefined : parseValueExpression(cursor);
  return { side: cursor.expect('PRECEDING', 'FOLLOWING') === 'PRECEDING' ? 'preceding' : 'following', offset };
}
