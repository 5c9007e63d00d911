import type { Alias, ColumnName, Expr, Join, Options, Relation, TableName } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseExpression, parseValueExpression } from './parse-expression.js';
import { parseCall } from './parse-primary.js';
import { parseQuery, parseSelectItem, seesQuery } from './parse-query.js';
import { parseSample } from './parse-sample.js';

/** These go on with the statement, so they are an alias only after AS. */
const NO_ALIAS = new Set(
  `FROM WHERE HAVING LIMIT OFFSET WINDOW UNION INTERSECT EXCEPT MINUS JOIN INNER LEFT RIGHT FULL CROSS SEMI ANTI NATURAL
  ON USING LATERAL PIVOT UNPIVOT TABLESAMPLE SELECT SET WHEN FOR WITH`.split(/\s+/),
);
const JOIN_TYPES: Readonly<Record<string, Join['type']>> = {
  JOIN: 'inner',
  'INNER JOIN': 'inner',
  'CROSS JOIN': 'inner',
  'LEFT JOIN': 'left',
  'LEFT OUTER JOIN': 'left',
  'RIGHT JOIN': 'right',
  'RIGHT OUTER JOIN': 'right',
  'FULL JOIN': 'full',
  'FULL OUTER JOIN': 'full',
  'SEMI JOIN': 'semi',
  'LEFT SEMI JOIN': 'semi',
  'ANTI JOIN': 'anti',
  'LEFT ANTI JOIN': 'anti',
};

export function seesAlias(cursor: Cursor): boolean {
  return cursor.seesName() && !NO_ALIAS.has(cursor.peek().key) && cursor.peek(1).key !== 'BY';
}

function parseAlias(cursor: Cursor): Alias | undefined {
  // In `AS (a, b)`, Spark takes AS for the name.
  if (!cursor.sees('AS (') && !cursor.accept('AS') && !seesAlias(cursor)) return undefined;
  return { name: cursor.identifier(), columns: cursor.sees('(') ? cursor.identifiers() : [] };
}

export function parseFrom(cursor: Cursor): Relation {
  return cursor.nested(() => {
    // The first has nothing to be lateral to.
    cursor.accept('LATERAL');
    let input = parseJoins(cursor, parseRelation(cursor));
    // As in Spark, `a, b JOIN c ON ...` joins c to both.
    while (cursor.accept(',')) {
      cursor.deepen();
      const lateral = cursor.accept('LATERAL');
      input = parseJoins(cursor, { kind: 'join', type: 'inner', left: input, lateral, right: parseRelation(cursor) });
    }
    return input;
  });
}

export function parseJoins(cursor: Cursor, first: Relation): Relation {
  for (let left = first; ; cursor.deepen()) {
    const natural = cursor.accept('NATURAL');
    const phrase = cursor.take(...Object.keys(JOIN_TYPES)) ?? (natural ? cursor.fail('JOIN') : undefined);
    if (phrase !== undefined) {
      const lateral = cursor.accept('LATERAL');
      const right = parseRelation(cursor);
      const on = !natural && cursor.accept('ON') ? parseExpression(cursor) : undefined;
      const using = natural ? 'natural' : on === undefined && cursor.accept('USING') ? cursor.identifiers() : undefined;
      left = { kind: 'join', type: JOIN_TYPES[phrase], left, right, on, using, lateral };
    } else if (cursor.accept('LATERAL VIEW')) left = parseLateralView(cursor, left);
    else if (cursor.accept('PIVOT')) left = cursor.inParentheses(() => parsePivot(cursor, left));
    else if (cursor.accept('UNPIVOT')) left = withAlias(cursor, parseUnpivot(cursor, left));
    else return left;
  }
}

function withAlias(cursor: Cursor, input: Relation): Relation {
  const alias = parseAlias(cursor);
  return alias === undefined ? input : { kind: 'aliased', input, alias };
}

/** The alias follows the sample in the user's text, and comes before it where a view has been expanded. */
function sampled(cursor: Cursor, named: (alias: Alias | undefined) => Relation): Relation {
  const { start } = cursor;
  const alias = parseAlias(cursor);
  const span = cursor.since(start);
  if (!cursor.accept('TABLESAMPLE')) return named(alias);
  const sample = parseSample(cursor);
  const earlyAlias = alias && { ...span, belongsAt: cursor.since(start).end };
  return { ...sample, earlyAlias, input: named(alias ?? parseAlias(cursor)) };
}

export function parseRelation(cursor: Cursor): Relation {
  const { start } = cursor;
  if (cursor.sees('VALUES')) return parseValues(cursor);
  if (cursor.sees('(') && seesQuery(cursor, 1)) {
    const query = cursor.inParentheses(() => parseQuery(cursor));
    return sampled(cursor, (alias) => ({ kind: 'derived', query, alias }));
  }
  if (cursor.sees('(')) {
    const input = cursor.inParentheses(() => parseFrom(cursor));
    return sampled(cursor, (alias) => (alias ? { kind: 'aliased', input, alias } : input));
  }
  if (cursor.peek(1).key === '(')
    return { kind: 'function', call: parseCall(cursor), ...cursor.since(start), alias: parseAlias(cursor) };
  if (NO_ALIAS.has(cursor.peek().key) && cursor.peek(1).key !== '.') cursor.fail('a table');
  const name = cursor.name();
  const asOf = parseAsOf(cursor);
  const options = cursor.sees('WITH (') && cursor.accept('WITH') ? parseOptions(cursor) : new Map();
  const span = cursor.since(start);
  return sampled(cursor, (alias) => ({ kind: 'table', name, asOf, options, ...span, alias }));
}

function parseAsOf(cursor: Cursor): TableName['asOf'] {
  const phrases = ['VERSION', 'SYSTEM_VERSION', 'TIMESTAMP', 'SYSTEM_TIME'].flatMap((word) => [
    `${word} AS OF`,
    `FOR ${word} AS OF`,
  ]);
  const phrase = cursor.take(...phrases);
  if (phrase === undefined) return undefined;
  return { by: phrase.includes('VERSION') ? 'version' : 'timestamp', value: parseValueExpression(cursor) };
}

/** `(key = value, ...)`. A key is a string or a dotted name, and the `=` may be left out. */
export function parseOptions(cursor: Cursor): Options {
  const options = new Map<string, string>();
  const entry = (): void => {
    const { start } = cursor;
    const key = parseOptionKey(cursor);
    if (options.has(key)) throw cursor.error(`'${key}' is given twice`, start);
    cursor.accept('=');
    const sign = cursor.take('-') ?? '';
    if (!['string', 'number', 'word'].includes(cursor.peek().type)) cursor.fail('a value');
    const isBoolean = cursor.sees('TRUE', 'FALSE');
    const { text } = cursor.next();
    options.set(key, sign + (isBoolean ? text.toLowerCase() : text));
  };
  cursor.inParentheses(() => cursor.sees(')') || cursor.list(entry));
  return options;
}

export function parseOptionKey(cursor: Cursor): string {
  return cursor.peek().type === 'string' ? cursor.next().text : cursor.name().join('.');
}

export function parseValues(cursor: Cursor): Relation {
  cursor.expect('VALUES');
  const rows = cursor.list((): readonly Expr[] => {
    const row = parseExpression(cursor);
    return row.kind === 'call' && row.name === 'struct' ? row.args : [row];
  });
  return { kind: 'values', rows, alias: parseAlias(cursor) };
}

function parseLateralView(cursor: Cursor, input: Relation): Relation {
  const outer = cursor.accept('OUTER');
  const call = parseCall(cursor);
  const name = seesAlias(cursor) && !cursor.sees('AS') ? cursor.identifier() : '';
  const columns = cursor.accept('AS') || seesAlias(cursor) ? cursor.list(() => cursor.identifier()) : [];
  return { kind: 'lateralView', input, call, outer, alias: { name, columns } };
}

function parseColumns(cursor: Cursor): ColumnName[] {
  const column = (): ColumnName => {
    const { start } = cursor;
    return { kind: 'column', parts: cursor.name(), ...cursor.since(start) };
  };
  return cursor.sees('(') ? cursor.inParentheses(() => cursor.list(column)) : [column()];
}

function parsePivot(cursor: Cursor, input: Relation): Relation {
  const aggregates = cursor.list(() => parseSelectItem(cursor));
  cursor.expect('FOR');
  const columns = parseColumns(cursor);
  cursor.expect('IN');
  const values = cursor.inParentheses(() => cursor.list(() => parseSelectItem(cursor)));
  return { kind: 'pivot', input, aggregates, columns, values };
}

function parseUnpivot(cursor: Cursor, input: Relation): Relation {
  const keepsNulls = cursor.take('INCLUDE NULLS', 'EXCLUDE NULLS') === 'INCLUDE NULLS';
  return cursor.inParentheses(() => {
    const valueNames = cursor.sees('(') ? cursor.identifiers() : [cursor.identifier()];
    cursor.expect('FOR');
    const labelName = cursor.identifier();
    cursor.expect('IN');
    const group = (): { columns: ColumnName[]; label?: string } => ({
      columns: parseColumns(cursor),
      label: cursor.accept('AS') || cursor.seesName() ? cursor.identifier() : undefined,
    });
    const groups = cursor.inParentheses(() => cursor.list(group));
    return { kind: 'unpivot', input, keepsNulls, valueNames, labelName, groups };
  });
}
