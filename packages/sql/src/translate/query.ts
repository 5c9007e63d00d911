import { invalidInput } from '@pennon/core/adapter';
import type { WholeNames } from '../plan/qualifiers.js';
import type {
  CommonTable as CommonTableNode,
  Expr,
  Name,
  QueryBody,
  QueryNode,
  SetOperation,
  SortKey,
} from '../syntax/ast.js';
import { type SqlType, sameName, sameShape } from '../types/sql-type.js';
import { translate } from './expression.js';
import { refersToItself, translateRecursive } from './recursion.js';
import { renamed } from './relation.js';
import { asRows, type CommonTable, detached, type Output, type Scope } from './scope.js';
import { selectFrom, translateSelect } from './select.js';
import { columnNamesIn } from './select-items.js';
import { cast } from './typed/cast.js';
import { commonType, wrongType } from './typed/coerce.js';
import type { Translation } from './typed/translation.js';
import { raise, requireOrderable, share, typed } from './typed/typed.js';

export function translateQuery(tree: QueryNode, wholeNames: WholeNames, translation: Translation): Output {
  const { sql, fields } = translateSubquery(tree, {
    translation,
    wholeNames,
    layers: [],
    columns: [],
    commonTables: [],
    windows: [],
  });
  // The child process copies raw memory by these types, so they are enforced rather than trusted.
  const { from, columns } = asRows(`(${sql})`, fields, translation);
  return {
    sql: `SELECT ${columns.map((column) => typed(column.sql, column.type).sql).join(', ')} FROM ${from}`,
    fields: fields.map(({ name, type, comment }) => ({ name, type, comment })),
  };
}

export function translateSubquery(query: QueryNode, outer: Scope, sortedLater: readonly Name[] = []): Output {
  return withCommonTables(query, outer, (scope) => {
    // In Spark, a sort does not see through WITH.
    const inSight = query.commonTables.length === 0 ? sortedLater : [];
    const { sql, fields } = translateBody(query.body, query.orderBy, scope, inSight);
    return { sql: sql + countOf('LIMIT', query.limit, scope) + countOf('OFFSET', query.offset, scope), fields };
  });
}

export function withCommonTables(query: QueryNode, outer: Scope, translateRest: (scope: Scope) => Output): Output {
  let scope = outer;
  const definitions = query.commonTables.map((node, at) => {
    if (query.commonTables.slice(0, at).some(({ name }) => sameName(name, node.name)))
      throw invalidInput(`WITH defines '${node.name}' twice`);
    const id = outer.translation.unique('w');
    const { sql, fields } =
      query.recursive && refersToItself(node)
        ? translateRecursive(node, query, id, scope)
        : named(translateSubquery(node.query, scope), node);
    const table: CommonTable = { name: node.name, id, fields, uses: 0 };
    scope = { ...scope, commonTables: [table, ...scope.commonTables] };
    return { table, sql };
  });
  const { sql, fields } = translateRest(scope);
  if (definitions.length === 0) return { sql, fields };
  const texts = definitions.map(
    ({ table, sql }) => `${table.id} AS ${table.uses > 1 ? '' : 'NOT '}MATERIALIZED (${sql})`,
  );
  return { sql: `WITH ${texts.join(', ')} ${sql}`, fields };
}

export function named({ sql, fields }: Output, alias: CommonTableNode): Output {
  return { sql, fields: renamed(fields, alias) };
}

export function countOf(clause: string, expr: Expr | undefined, scope: Scope): string {
  if (expr === undefined) return '';
  const count = translate(expr, detached(scope));
  if (count.type.kind !== 'int') throw wrongType(count, 'int', clause);
  if (/^\d+$/.test(count.literal ?? '')) return ` ${clause} ${count.literal}`;
  return ` ${clause} ${share([count], (n) => `CASE WHEN ${n} >= 0 THEN ${n} ELSE ${raise(`${clause} must be 0 or more`)} END`)}`;
}

/** A SELECT that a LIMIT can follow. `sortedLater` are the names in any ORDER BY after parentheses around it. */
export function translateBody(
  body: QueryBody,
  orderBy: readonly SortKey[],
  scope: Scope,
  sortedLater: readonly Name[] = [],
): Output {
  if (body.kind === 'select') return translateSelect(body, orderBy, scope, sortedLater);
  if (
    body.kind === 'query' &&
    orderBy.length > 0 &&
    body.commonTables.length + body.orderBy.length === 0 &&
    !body.limit &&
    !body.offset
  )
    return translateBody(body.body, orderBy, scope, sortedLater);
  const output =
    body.kind === 'query'
      ? translateSubquery(body, scope, [...sortedLater, ...orderBy.flatMap(({ expr }) => columnNamesIn(expr))])
      : translateSetOperation(body, scope);
  return selectFrom(output, orderBy, scope, sortedLater.length > 0);
}

function translateSetOperation({ operator, all, inputs }: SetOperation, scope: Scope): Output {
  const keyword = `${operator.toUpperCase()}${all ? ' ALL' : ''}`;
  const outputs = inputs.map((input) => translateBody(input, [], scope));
  const odd = outputs.find(({ fields }) => fields.length !== outputs[0].fields.length);
  if (odd)
    throw invalidInput(
      `One input of ${keyword} has ${outputs[0].fields.length} columns, and another has ${odd.fields.length}`,
    );
  const fields = outputs[0].fields.map(({ name, qualifier }, at) => ({
    name,
    qualifier,
    type: commonType(
      outputs.map((output) => output.fields[at].type),
      keyword,
    ),
  }));
  if (keyword !== 'UNION ALL') for (const field of fields) requireOrderable(field, keyword);
  const parts = outputs.map(
    (output) =>
      `(${castOutput(
        output,
        fields.map(({ type }) => type),
        scope,
      )})`,
  );
  return { sql: operator === 'except' ? parts.join(` ${keyword} `) : balanced(parts, keyword), fields };
}

/** Keeps a long chain from being a deep tree. */
function balanced(parts: readonly string[], keyword: string): string {
  if (parts.length <= 16) return parts.join(` ${keyword} `);
  return `(${balanced(parts.slice(0, parts.length >> 1), keyword)}) ${keyword} (${balanced(parts.slice(parts.length >> 1), keyword)})`;
}

export function castOutput({ sql, fields }: Output, types: readonly SqlType[], { translation }: Scope): string {
  if (fields.every(({ type }, at) => sameShape(type, types[at]))) return sql;
  const { from, columns } = asRows(`(${sql})`, fields, translation);
  return `SELECT ${columns.map((column, at) => cast(column, types[at], translation).sql).join(', ')} FROM ${from}`;
}
