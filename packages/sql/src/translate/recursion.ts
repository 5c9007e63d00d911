import { invalidInput } from '@pennon/core/adapter';
import { type CommonTable as CommonTableNode, type QueryBody, type QueryNode, walk } from '../syntax/ast.js';
import { BIGINT, INT, sameName } from '../types/sql-type.js';
import { castOutput, named, translateBody, withCommonTables } from './query.js';
import { asRows, type CommonTable, type Output, type Scope } from './scope.js';
import { raise } from './typed/typed.js';

/** Spark's defaults for `spark.sql.cteRecursionLevelLimit` and `spark.sql.cteRecursionRowLimit`. */
const MOST_RECURSIONS = 100;
const MOST_ROWS = 1_000_000;

export function refersToItself({ name, query }: CommonTableNode): boolean {
  let found = false;
  walk([query], (node) => {
    found ||= node.kind === 'table' && node.name.length === 1 && sameName(node.name[0], name);
    return node.kind !== 'query' || !node.commonTables.some((inner) => sameName(inner.name, name));
  });
  return found;
}

function hasLimit(query: QueryNode): boolean {
  let found = false;
  walk([query], (node) => {
    found ||= node.kind === 'query' && Boolean(node.limit ?? node.isUnlimited);
  });
  return found;
}

const isBare = ({ orderBy, limit, offset }: QueryNode): boolean => orderBy.length === 0 && !limit && !offset;

function unwrapped(body: QueryBody): QueryBody {
  return body.kind === 'query' && isBare(body) && body.commonTables.length === 0 ? unwrapped(body.body) : body;
}

/**
 * The rows carry the number of their round, and of the rows before it, so that a recursion without end fails as it does
 * in Spark. `owner` is the query that has the WITH.
 */
export function translateRecursive(node: CommonTableNode, owner: QueryNode, id: string, outer: Scope): Output {
  const { name, query, mostRecursions = MOST_RECURSIONS } = node;
  const body = unwrapped(query.body);
  if (body.kind !== 'set' || body.operator !== 'union' || !body.all || !isBare(query))
    throw invalidInput(
      `The recursive query '${name}' must have the form ... UNION ALL ..., and any other is not supported`,
    );
  return withCommonTables(query, outer, (scope) => {
    const first = named(translateBody({ ...body, inputs: body.inputs.slice(0, -1) }, [], scope), node);
    const self: CommonTable = { name, id: `${id}_self`, fields: first.fields, uses: 0 };
    const step = translateBody(body.inputs[body.inputs.length - 1], [], {
      ...scope,
      commonTables: [self, ...scope.commonTables],
      unseedable: 'in a recursion',
    });
    if (self.uses === 0 || step.fields.length !== first.fields.length)
      throw invalidInput(`The last part of '${name}' must name it, and have as many columns as the first`);
    const counters = [
      { name: 'level', type: INT },
      { name: 'rows', type: BIGINT },
    ];
    const { from, columns } = asRows(`${id}_all`, [...first.fields, ...counters], scope.translation);
    const ids = columns.map(({ sql }) => sql);
    const values = ids.slice(0, -2).join(', ');
    const [round, made] = [
      `(SELECT max(${ids.at(-2)}) FROM ${from})`,
      `(SELECT max(${ids.at(-1)}) + count(*) FROM ${from})`,
    ];
    const tooDeep = raise(`'${name}' recursed more than ${mostRecursions} times. MAX RECURSION LEVEL sets that limit`);
    const tooMany = raise(`'${name}' made more than ${MOST_ROWS} rows. LIMIT ALL on the query lifts that limit`);
    const counts = [
      `CASE WHEN ${round} < ${mostRecursions} THEN ${round} + 1 ELSE ${tooDeep} END`,
      hasLimit(owner) ? '0' : `CASE WHEN ${made} <= ${MOST_ROWS} THEN ${made} ELSE ${tooMany} END`,
    ];
    const rows = castOutput(
      step,
      first.fields.map(({ type }) => type),
      scope,
    );
    const again = `WITH ${self.id} AS NOT MATERIALIZED (SELECT ${values} FROM ${from}) SELECT *, ${counts.join(', ')} FROM (${rows})`;
    const all = `WITH RECURSIVE ${id}_all AS ((SELECT *, 1, CAST(0 AS BIGINT) FROM (${first.sql})) UNION ALL (${again}))`;
    return { sql: `SELECT * FROM (${all} SELECT ${values} FROM ${from})`, fields: first.fields };
  });
}
