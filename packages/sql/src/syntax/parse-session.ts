// The statements about variables and temporary functions, and those that work out their own text.

import { structOf } from '../types/sql-type.js';
import { pad } from '../values/datetime.js';
import { type Cursor, notSupported } from './cursor.js';
import type { ComputedName } from './identifier-clause.js';
import { parseExpression } from './parse-expression.js';
import { parseLiteral } from './parse-literal.js';
import { parseQuery, seesQuery } from './parse-query.js';
import { parseField, parseType } from './parse-type.js';
import type { SessionStatement, SessionStatements } from './session-statement.js';
import type { Statement } from './statement.js';

const TEMPORARY = ['TEMPORARY', 'TEMP'];
const TRAITS = [
  'LANGUAGE SQL',
  'DETERMINISTIC',
  'NOT DETERMINISTIC',
  'CONTAINS SQL',
  'READS SQL DATA',
  'SQL SECURITY INVOKER',
  'CALLED ON NULL INPUT',
];
const CREATE_FUNCTION = ['CREATE', 'CREATE OR REPLACE'].flatMap((verb) =>
  ['', 'TEMPORARY ', 'TEMP '].map((life) => `${verb} ${life}FUNCTION`),
);
const DROP_VARIABLE = TEMPORARY.flatMap((life) => [`DROP ${life} VARIABLE`, `DROP ${life} VAR`]);

/** Undefined if none of them comes next. */
export function parseSessionStatement(cursor: Cursor): SessionStatement | undefined {
  if (cursor.accept('DECLARE')) return parseDeclare(cursor);
  if (!['=', '.'].includes(cursor.peek(2).key) && cursor.accept('SET VARIABLE', 'SET VAR'))
    return parseSetVariables(cursor);
  if (cursor.accept(...DROP_VARIABLE))
    return { kind: 'dropVariable', ifExists: cursor.accept('IF EXISTS'), name: cursor.name() };
  if (cursor.accept('EXECUTE IMMEDIATE')) return parseExecute(cursor);
  if (cursor.sees('REFRESH') && !cursor.sees('REFRESH TABLE'))
    throw notSupported('REFRESH of a function or a path', 'Use REFRESH TABLE');
  const drop = cursor.take('DROP FUNCTION', ...TEMPORARY.map((life) => `DROP ${life} FUNCTION`));
  if (drop)
    return {
      kind: 'dropFunction',
      isTemporary: drop !== 'DROP FUNCTION',
      ifExists: cursor.accept('IF EXISTS'),
      name: cursor.name(),
    };
  const create = cursor.take(...CREATE_FUNCTION);
  return create === undefined
    ? undefined
    : parseCreateFunction(cursor, create.includes('REPLACE'), create.includes('TEMP'));
}

/** Puts off a statement that has computed names. It takes them from the end of `pending`, where the earliest are. */
export function withComputedNames(statement: Statement, pending: ComputedName[]): Statement {
  const { start, end } = statement;
  const names = pending.splice(pending.findLastIndex(({ value }) => value.start > end) + 1).reverse();
  if (names.length === 0) return statement;
  const marks = names.flatMap((name) => name.marks.map((mark) => ({ kind: 'parameter', ...mark })));
  return { kind: 'computedNames', values: names.map(({ value }) => value), parts: [statement, ...marks], start, end };
}

/** What follows SET TIME ZONE. */
export function parseTimeZone(cursor: Cursor): string {
  if (cursor.accept('LOCAL')) return Intl.DateTimeFormat().resolvedOptions().timeZone;
  const { start } = cursor;
  const interval = cursor.sees('INTERVAL') ? parseLiteral(cursor) : undefined;
  if (interval === undefined) return cursor.string();
  const seconds = Math.abs(Number(interval.value) / 1e6);
  if (interval.type.kind !== 'duration' || !Number.isInteger(seconds) || seconds > 18 * 3600)
    throw cursor.error("a time zone's offset is whole seconds, and at most 18 hours", start);
  const parts = [seconds / 3600, (seconds / 60) % 60, ...(seconds % 60 === 0 ? [] : [seconds % 60])];
  return `${Number(interval.value) < 0 ? '-' : '+'}${parts.map((part) => pad(Math.floor(part))).join(':')}`;
}

function parseDeclare(cursor: Cursor): SessionStatement {
  const replace = cursor.accept('OR REPLACE');
  // A variable may itself be called `var`.
  const isKeyword =
    cursor.seesName(1) &&
    cursor.peek(1).key !== 'DEFAULT' &&
    cursor.peek(2).type !== 'end' &&
    cursor.peek(2).key !== ';';
  if (isKeyword) cursor.accept('VARIABLE', 'VAR');
  const names = cursor.list(() => cursor.name());
  const type = cursor.sees('DEFAULT', '=') ? undefined : parseType(cursor);
  const initial = cursor.accept('DEFAULT', '=') ? parseExpression(cursor) : undefined;
  return { kind: 'declare', names, replace, type, initial };
}

function parseSetVariables(cursor: Cursor): SessionStatement {
  if (cursor.sees('(')) {
    const names = cursor.inParentheses(() => cursor.list(() => cursor.name()));
    return {
      kind: 'setVariablesFrom',
      names,
      query: cursor.expect('=') && cursor.inParentheses(() => parseQuery(cursor)),
    };
  }
  const assignments = cursor.list(() => ({
    name: cursor.name(),
    value: cursor.expect('=') && (cursor.accept('DEFAULT') ? undefined : parseExpression(cursor)),
  }));
  return { kind: 'setVariables', assignments };
}

function parseExecute(cursor: Cursor): SessionStatement {
  const text = parseExpression(cursor);
  const into = cursor.accept('INTO') ? cursor.list(() => cursor.name()) : undefined;
  const given = cursor.accept('USING')
    ? cursor.list(() => ({
        value: parseExpression(cursor),
        name: cursor.accept('AS') || cursor.seesName() ? cursor.identifier() : undefined,
      }))
    : [];
  // `USING (a, b AS c)` reads as one struct.
  const [first] = given;
  const isList =
    given.length === 1 &&
    !first.name &&
    cursor.text[first.value.start] === '(' &&
    first.value.kind === 'call' &&
    first.value.name === 'struct';
  const items =
    isList && first.value.kind === 'call' ? first.value.args.map((value) => ({ value, name: undefined })) : given;
  const args = items.map(({ value, name }) => {
    if (value.kind === 'named') return { value: value.operand, name: value.name };
    return { value, name: name ?? (value.kind === 'column' ? value.parts.at(-1) : undefined) };
  });
  return { kind: 'executeImmediate', text, into, args };
}

function parseCreateFunction(cursor: Cursor, replace: boolean, isTemporary: boolean): SessionStatement {
  const { start } = cursor;
  if (cursor.accept('IF NOT EXISTS') && (isTemporary || replace))
    throw cursor.error('IF NOT EXISTS goes with neither TEMPORARY nor OR REPLACE', start);
  const name = cursor.name();
  if (cursor.sees('AS')) throw notSupported('A function that is a Java class');
  const parameters = cursor.inParentheses(() => (cursor.sees(')') ? [] : cursor.list(() => parseParameter(cursor))));
  const returns = cursor.accept('RETURNS') ? parseReturns(cursor) : { isTable: false };
  // These describe the function, and change nothing that it does.
  while (cursor.accept(...TRAITS) || (cursor.accept('COMMENT') && cursor.string() !== undefined));
  cursor.refuse('LANGUAGE', 'RETURNS NULL ON NULL INPUT');
  cursor.expect('RETURN');
  const body =
    seesQuery(cursor, 0) && (returns.isTable || !cursor.sees('(')) ? parseQuery(cursor) : parseExpression(cursor);
  if (returns.isTable && body.kind !== 'query')
    throw cursor.error('a function that returns a table needs a query', body.start);
  return { kind: 'createFunction', name, replace, isTemporary, parameters, ...returns, body };
}

function parseParameter(cursor: Cursor): SessionStatements['createFunction']['parameters'][number] {
  const [name, type] = [cursor.identifier(), parseType(cursor)];
  const fallback = cursor.accept('DEFAULT') ? parseExpression(cursor) : undefined;
  if (cursor.accept('COMMENT')) cursor.string();
  return { name, type, fallback };
}

function parseReturns(cursor: Cursor): Pick<SessionStatements['createFunction'], 'isTable' | 'returns'> {
  if (!cursor.accept('TABLE')) return { isTable: false, returns: parseType(cursor) };
  if (!cursor.sees('(')) return { isTable: true };
  const { start } = cursor;
  const fields = cursor.inParentheses(() => cursor.list(() => parseField(cursor)));
  if (fields.some(({ notNull }) => notNull)) throw cursor.error("a function's columns cannot be NOT NULL", start);
  return { isTable: true, returns: structOf(fields) };
}
