// Spark cannot hide a view's column from `*`, so `_rowaddr` and its like are left out of each star with EXCEPT.
import { type Node, type Relation, type Select, type Star, type TableName, walk } from '../../syntax/ast.js';
import { type QueryText, treeOf } from '../../syntax/query-text.js';
import { type Edit, quoteName, renderName } from '../../syntax/render.js';
import { sameName } from '../../types/sql-type.js';
import type { NamedQuery } from './references.js';

/**
 * What makes the same query for an engine that shows every field of its inputs. Those that are `taken` give all their
 * columns with no star, and so must have none of the hidden ones.
 */
export function hideFields(text: QueryText, inputs: NamedQuery['inputs']): { edits: Edit[]; taken: Set<string> } {
  const taken = new Set<string>();
  if (!inputs.some(({ fields }) => fields.some(({ hidden }) => hidden))) return { edits: [], taken };
  const selects: Select[] = [];
  walk([treeOf(text)], (node) => {
    if (node.kind === 'select') selects.push(node);
    for (const { name } of tablesTakenWhole(node)) taken.add(name[0]);
  });
  const kept = inputs.filter(({ name }) => !taken.has(name));
  const edits = selects.flatMap((select) => {
    const hidden = visibleTables(select.from).flatMap(({ name, alias }) => {
      const { fields = [], columns = [] } = kept.find((input) => input.name === name[0]) ?? {};
      return fields
        .filter((field) => field.hidden && columns.includes(field.name))
        .map((field): [string, string] => [alias?.name ?? name[0], field.name]);
    });
    return starsOf(select).flatMap((star) => leavingOut(star, hidden));
  });
  return { edits, taken };
}

function leavingOut({ start, end, qualifier, except }: Star, hidden: readonly [string, string][]): Edit[] {
  const added = hidden
    .filter(([alias]) => qualifier.length === 0 || (qualifier.length === 1 && sameName(alias, qualifier[0])))
    .filter(([, field]) => !except.some((name) => sameName(field, name[name.length - 1])));
  if (added.length === 0) return [];
  const star = [...qualifier.map(quoteName), '*'].join('.');
  const text = `${star} EXCEPT (${[...except, ...added].map(renderName).join(', ')})`;
  // `FROM t` alone has a star that is not written.
  return [{ start, end, text: start === end ? `SELECT ${text} ` : text }];
}

function starsOf({ items, where, having, groupBy }: Select): Star[] {
  const stars: Star[] = [];
  walk([items, where, having, groupBy], (node) => {
    if (node.kind === 'star') stars.push(node);
    const countsRows = node.kind === 'call' && node.name === 'count' && !node.distinct && node.args[0]?.kind === 'star';
    return node.kind !== 'query' && !countsRows;
  });
  return stars;
}

function tablesTakenWhole(node: Node): TableName[] {
  if (node.kind === 'table') return node.alias?.columns.length ? [node] : [];
  if (node.kind === 'join') return node.using === 'natural' ? [node.left, node.right].flatMap(visibleTables) : [];
  return node.kind === 'pivot' || node.kind === 'unpivot' || node.kind === 'aliased' ? visibleTables(node.input) : [];
}

function visibleTables(relation: Relation | undefined): TableName[] {
  if (relation?.kind === 'table') return [relation];
  if (relation?.kind === 'lateralView' || relation?.kind === 'sample') return visibleTables(relation.input);
  if (relation?.kind !== 'join') return [];
  const filtersOnly = relation.type === 'semi' || relation.type === 'anti';
  return (filtersOnly ? [relation.left] : [relation.left, relation.right]).flatMap(visibleTables);
}
