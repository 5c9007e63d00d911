// Spark's pipe syntax, in which each `|>` step becomes a SELECT from the steps before it.

import type { Expr, Name, QueryBody, QueryNode, Relation, Select, SelectItem, Span, Star } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseExpression } from './parse-expression.js';
import {
  parseOrdering,
  parseSelectItem,
  parseSelectList,
  parseSetOperations,
  parseTerm,
  parseWindows,
} from './parse-query.js';
import { parseJoins } from './parse-relation.js';
import { parseSample } from './parse-sample.js';

const ORDERING = ['ORDER BY', 'SORT BY', 'CLUSTER BY', 'DISTRIBUTE BY', 'LIMIT', 'OFFSET'];

export function parsePipe(cursor: Cursor, first: QueryNode): QueryNode {
  const span: Span = { start: first.start, end: first.start };
  const star = (except: readonly Name[] = [], replacement?: Expr): SelectItem => ({
    expr: { kind: 'star', qualifier: [], except, replacement, ...span },
    aliases: [],
  });
  const carried = (except?: readonly Name[], replacement?: Expr): SelectItem => ({
    expr: { ...(star(except, replacement).expr as Star), carriesHidden: true },
    aliases: [],
  });
  const queryOf = (body: QueryBody): QueryNode => ({
    kind: 'query',
    commonTables: [],
    recursive: false,
    body,
    orderBy: [],
    ...span,
  });
  // A table's alias stays in sight through WHERE and JOIN, so a WHERE waits here for the next step.
  let from: Relation = bareRelation(first) ?? { kind: 'derived', query: first, isPiped: true };
  let where: Expr | undefined;
  const select = (items: readonly SelectItem[], rest: Partial<Select> = {}): Select => ({
    kind: 'select',
    hints: [],
    distinct: false,
    items,
    from,
    where,
    windows: [],
    ...rest,
  });
  const become = (query: QueryNode): void => {
    [from, where] = [{ kind: 'derived', query, isPiped: true }, undefined];
  };
  const items = (): SelectItem[] => cursor.list(() => parseSelectItem(cursor));
  while (cursor.accept('|>')) {
    cursor.deepen();

    if (cursor.accept('WHERE')) {
      const test = parseExpression(cursor);
      where = where ? { kind: 'call', name: 'and', args: [where, test], ...span } : test;
    } else if (cursor.accept('SELECT')) {
      become(queryOf(select([], { ...parseSelectList(cursor), windows: parseWindows(cursor) })));
    } else if (cursor.accept('SET')) {
      cursor.list(() => {
        cursor.deepen();
        become(queryOf(select([carried([[cursor.identifier()]], cursor.expect('=') && parseExpression(cursor))])));
      });
    } else if (cursor.accept('TABLESAMPLE')) {
      become(queryOf(select([star()])));
      from = { ...parseSample(cursor), input: from };
    } else if (cursor.accept('EXTEND')) become(queryOf(select([carried(), ...items()])));
    else if (cursor.accept('DROP')) become(queryOf(select([carried(cursor.list(() => [cursor.identifier()]))])));
    else if (cursor.accept('AS')) {
      become(queryOf(select([star()])));
      from = { kind: 'aliased', input: from, alias: { name: cursor.identifier(), columns: [] } };
    } else if (cursor.accept('AGGREGATE')) {
      const aggregates = cursor.sees('GROUP BY') ? [] : items();
      const keys = cursor.accept('GROUP BY') ? items().map(byPosition) : [];
      // The star keeps every column of a table in its place.
      if (keys.some(({ expr }) => expr.kind === 'position')) become(queryOf(select([star()])));
      become(queryOf(select([...keys, ...aggregates], { groupBy: { keys: keys.map(({ expr }) => expr) } })));
    } else if (cursor.sees(...ORDERING)) {
      for (; cursor.sees(...ORDERING); cursor.deepen())
        become({ ...queryOf(select([carried()])), ...parseOrdering(cursor) });
    } else if (cursor.sees('UNION', 'INTERSECT', 'EXCEPT', 'MINUS'))
      become(
        queryOf(
          parseSetOperations(
            cursor,
            ['UNION', 'INTERSECT', 'EXCEPT', 'MINUS'],
            () => parseTerm(cursor),
            select([star()]),
          ),
        ),
      );
    else {
      if (where) become(queryOf(select([star()])));
      const joined = parseJoins(cursor, from);
      from = joined === from ? cursor.fail('a step, such as WHERE or SELECT') : joined;
    }
  }
  return queryOf(select([star()]));
}

/** Unlike in a SELECT, a number counts the columns of the input. */
function byPosition({ expr, aliases }: SelectItem): SelectItem {
  if (expr.kind !== 'literal' || expr.type.kind !== 'int' || aliases.length > 0) return { expr, aliases };
  return { expr: { kind: 'position', place: Number(expr.value), start: expr.start, end: expr.end }, aliases };
}

/** Of `FROM t` and `TABLE t`, whose star is not written. */
function bareRelation({ body, orderBy, limit, offset }: QueryNode): Relation | undefined {
  const isBare =
    body.kind === 'select' &&
    body.items[0].expr.start === body.items[0].expr.end &&
    orderBy.length === 0 &&
    !limit &&
    !offset;
  return isBare ? body.from : undefined;
}
