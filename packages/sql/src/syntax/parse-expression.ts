import type { Call, Expr } from './ast.js';
import { type Cursor, notSupported } from './cursor.js';
import { parsePrimary } from './parse-primary.js';
import { parseQuery, seesQuery } from './parse-query.js';
import { parseType } from './parse-type.js';

const COMPARISONS: Readonly<Record<string, string>> = { '==': '=', '<>': '!=', '!<': '>=', '!>': '<=' };
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [
    ['=', '==', '<>', '!=', '<', '<=', '>', '>=', '<=>', '!<', '!>'],
    ['|'],
    ['^'],
    ['&'],
    ['<<', '>>', '>>>'],
    ['+', '-', '||'],
    ['*', '/', '%', 'DIV'],
  ].flatMap((operators, level) => operators.map((operator) => [operator, level] as const)),
);
const PREDICATES = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP'] as const;
const UNARY: Readonly<Record<string, string>> = { '-': 'negative', '+': 'positive', '~': '~' };

export function callAt(cursor: Cursor, start: number, name: string, args: readonly Expr[]): Call {
  return { kind: 'call', name, args, ...cursor.since(start) };
}

export function parseExpression(cursor: Cursor): Expr {
  return cursor.nested(() => chain(cursor, 'OR', () => chain(cursor, 'AND', () => parseNot(cursor))));
}

export function parseExpressions(cursor: Cursor): Expr[] {
  return cursor.list(() => parseExpression(cursor));
}

/** One flat call, so that a long chain is not a deep tree. */
function chain(cursor: Cursor, keyword: string, operand: () => Expr): Expr {
  const { start } = cursor;
  const args = cursor.list(operand, keyword);
  return args.length === 1 ? args[0] : callAt(cursor, start, keyword.toLowerCase(), args);
}

function parseNot(cursor: Cursor): Expr {
  const { start } = cursor;
  if (cursor.sees('NOT ,', 'NOT FROM') || !cursor.accept('NOT', '!')) return parsePredicate(cursor);
  return callAt(cursor, start, 'not', [cursor.nested(() => parseNot(cursor))]);
}

function parsePredicate(cursor: Cursor): Expr {
  const { start } = cursor;
  const operand = parseValueExpression(cursor);
  const is = cursor.accept('IS');
  const negates = (is || PREDICATES.some((word) => cursor.peek(1).key === word)) && cursor.accept('NOT', '!');
  const test = is ? parseIs(cursor, start, operand) : parseTest(cursor, start, operand);
  if (!negates) return test;
  // In NOT LIKE ALL (...), it is each pattern that must not match.
  if (test.kind === 'call' && (test.name === 'and' || test.name === 'or'))
    return { ...test, args: test.args.map((arg) => callAt(cursor, start, 'not', [arg])) };
  return test.kind === 'call' && test.name === 'isnull'
    ? { ...test, name: 'isnotnull' }
    : callAt(cursor, start, 'not', [test]);
}

function parseIs(cursor: Cursor, start: number, operand: Expr): Expr {
  if (cursor.accept('NULL', 'UNKNOWN')) return callAt(cursor, start, 'isnull', [operand]);
  if (cursor.sees('TRUE', 'FALSE')) return callAt(cursor, start, '<=>', [operand, parsePrimary(cursor)]);
  if (!cursor.accept('DISTINCT FROM')) cursor.fail('NULL, TRUE, FALSE or DISTINCT FROM');
  return callAt(cursor, start, 'not', [callAt(cursor, start, '<=>', [operand, parseValueExpression(cursor)])]);
}

function parseTest(cursor: Cursor, start: number, operand: Expr): Expr {
  const name = cursor.take(...PREDICATES)?.toLowerCase();
  if (name === undefined) return operand;
  if (name === 'between') {
    const low = parseValueExpression(cursor);
    cursor.expect('AND');
    return callAt(cursor, start, name, [operand, low, parseValueExpression(cursor)]);
  }
  if (name === 'in' && seesQuery(cursor, 1)) {
    const query = cursor.inParentheses(() => parseQuery(cursor));
    return { kind: 'subquery', use: 'in', operand, query, ...cursor.since(start) };
  }
  const list = (): Expr[] => cursor.inParentheses(() => parseExpressions(cursor));
  if (name === 'in') return callAt(cursor, start, name, [operand, ...list()]);
  const quantifier = cursor.take('ANY', 'SOME', 'ALL');
  if (quantifier !== undefined) {
    const tests = list().map((pattern) => callAt(cursor, start, name, [operand, pattern]));
    return callAt(cursor, start, quantifier === 'ALL' ? 'and' : 'or', tests);
  }
  const args = [operand, parseValueExpression(cursor)];
  if (cursor.accept('ESCAPE')) args.push(parsePrimary(cursor));
  return callAt(cursor, start, name, args);
}

export function parseValueExpression(cursor: Cursor, leastLevel = 0): Expr {
  const { start } = cursor;
  const first = parseUnary(cursor);
  if (!PRECEDENCE.has(cursor.peek().key)) return first;
  return cursor.nested(() => {
    let left = first;
    for (;;) {
      const [operator, length] = peekOperator(cursor);
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level < leastLevel) return left;
      for (let taken = 0; taken < length; taken++) cursor.next();
      cursor.deepen();
      const right = parseValueExpression(cursor, level + 1);
      left = callAt(cursor, start, COMPARISONS[operator] ?? operator.toLowerCase(), [left, right]);
    }
  });
}

/** The operator that comes next, and how many tokens it has. */
function peekOperator(cursor: Cursor): [string, number] {
  const { key, start } = cursor.peek();
  let length = 1;
  while (key === '>' && length < 3 && cursor.peek(length).key === '>' && cursor.peek(length).start === start + length)
    length++;
  return [key.repeat(length), length];
}

function parseUnary(cursor: Cursor): Expr {
  const { start, key } = cursor.peek();
  if (!Object.hasOwn(UNARY, key) || (key === '-' && cursor.peek(1).type === 'number')) return parsePostfix(cursor);
  cursor.next();
  return callAt(cursor, start, UNARY[key], [cursor.nested(() => parseUnary(cursor))]);
}

function parsePostfix(cursor: Cursor): Expr {
  const { start } = cursor;
  const primary = parsePrimary(cursor);
  if (!cursor.sees('[', '.', '::', 'COLLATE', ':')) return primary;
  return cursor.nested(() => {
    for (let operand = primary; ; cursor.deepen()) {
      cursor.refuse('COLLATE');
      if (cursor.sees(':')) throw notSupported('Extracting from a VARIANT with a colon');
      if (cursor.accept('[')) {
        const index = parseExpression(cursor);
        cursor.expect(']');
        operand = callAt(cursor, start, '[]', [operand, index]);
      } else if (cursor.accept('.'))
        operand = { kind: 'field', operand, name: cursor.identifier(), ...cursor.since(start) };
      else if (cursor.accept('::'))
        operand = { kind: 'cast', operand, type: parseType(cursor), safe: false, ...cursor.since(start) };
      else return operand;
    }
  });
}
