// The text tasks of statements that look inside their expressions.
import { type Expr, type QueryNode, walk } from '../syntax/ast.js';
import { spend } from '../syntax/effort.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { applyEdits } from '../syntax/render.js';
import { sameName } from '../types/sql-type.js';

interface InsertedQuery {
  /** No column has a default of its own, so DEFAULT among VALUES is null here. */
  readonly sql: string;
  /** For each of the table's columns at most, whether the query gives only literals in that place. */
  readonly isLiteral: readonly boolean[];
}

export const INSPECT_INSERT = {
  name: 'inspectInsert',
  run({ text, columnCount }: { text: QueryText; columnCount: number }): InsertedQuery {
    const { sql } = text;
    const { body } = treeOf(text);
    const from = body.kind === 'select' ? body.from : undefined;
    const isDefault = ({ kind, start, end }: Expr): boolean =>
      kind === 'column' && sameName(sql.slice(start, end), 'default');
    const defaults = from?.kind === 'values' ? from.rows.flat().filter(isDefault) : [];
    const edits = defaults.map(({ start, end }) => ({ start, end, text: 'NULL' }));
    return {
      sql: applyEdits(sql, { start: 0, end: sql.length }, edits),
      isLiteral: Array.from({ length: columnCount }, (_, column) => givesLiterals(body, column)),
    };
  },
};

interface Picks {
  /** The input, where the query selects from one alone. */
  readonly from: string | undefined;
  /** The column that each alias stands for, or undefined for any other expression. */
  readonly aliased: ReadonlyMap<string, string | undefined>;
}

export const INSPECT_PICKS = {
  name: 'inspectPicks',
  run({ text }: { text: QueryText }): Picks {
    const { body } = treeOf(text);
    if (body.kind !== 'select' || body.from?.kind !== 'table' || body.from.alias?.columns.length)
      return { from: undefined, aliased: new Map() };
    const pairs = body.items.flatMap(({ expr, aliases }) =>
      aliases.map((alias) => [alias, expr.kind === 'column' ? expr.parts.at(-1) : undefined] as const),
    );
    return { from: body.from.name[0], aliased: new Map(pairs.reverse()) };
  },
};

function givesLiterals(body: QueryNode['body'], column: number): boolean {
  if (body.kind !== 'select') return false;
  const [{ expr }] = body.items;
  if (body.from?.kind === 'values' && expr.kind === 'star') {
    spend(body.from.rows.length >> 3);
    return areLiterals(body.from.rows.flatMap((row) => row[column] ?? []));
  }
  spend(body.items.length >> 4);
  const item = body.items[column];
  return item !== undefined && body.items.every((each) => each.expr.kind !== 'star') && areLiterals([item.expr]);
}

/** Whether the expressions are made of literals alone, so that nobody chose their type. */
function areLiterals(values: readonly Expr[]): boolean {
  let chosen = false;
  walk(values, (node) => {
    const isDefault = node.kind === 'column' && sameName(node.parts.join('.'), 'default');
    chosen ||= !isDefault && !['literal', 'call', 'named'].includes(node.kind);
  });
  return !chosen;
}
