import { type Name, type Relation, type Select, type TableName, walk } from '../syntax/ast.js';
import { sameName } from '../types/sql-type.js';

/** A table that a condition can be applied to, and what the condition's columns are called beside that table. */
export interface Reach {
  readonly table: TableName;
  rename(parts: Name): Name | undefined;
}

/** The tables for which filtering before `relation` is the same as filtering after it. */
export function filterable(relation: Relation): Reach[] {
  if ('alias' in relation && relation.kind !== 'lateralView' && relation.alias?.columns.length) return [];
  if (relation.kind === 'table') return [{ table: relation, rename: (parts) => parts }];
  if (relation.kind === 'lateralView') return filterable(relation.input);
  if (relation.kind === 'derived') {
    const { body, limit, offset } = relation.query;
    if (body.kind !== 'select' || body.from === undefined || limit || offset || looksAcrossRows(body)) return [];
    const inside = (parts: Name): Name | undefined => {
      const isOwn = parts.length === 1 || (parts.length === 2 && sameName(parts[0], relation.alias?.name ?? ''));
      return isOwn ? originOf(parts[parts.length - 1], body) : undefined;
    };
    return filterable(body.from).map(({ table, rename }) => ({
      table,
      rename(parts) {
        const origin = inside(parts);
        return origin && rename(origin);
      },
    }));
  }
  if (relation.kind !== 'join' || relation.type === 'full') return [];
  if (relation.type === 'right') return filterable(relation.right);
  const { type, left, right, using = [] } = relation;
  if (type !== 'inner' || using === 'natural') return filterable(left);
  // After USING, a key's name alone means the left column.
  const isKey = (parts: Name): boolean => parts.length === 1 && using.some((key) => sameName(key, parts[0]));
  const besideKeys = ({ table, rename }: Reach): Reach => ({
    table,
    rename: (parts) => (isKey(parts) ? undefined : rename(parts)),
  });
  return [...filterable(left), ...(using.length === 0 ? filterable(right) : filterable(right).map(besideKeys))];
}

/** An aggregate needs no check: without GROUP BY, no column can pass through beside it. */
function looksAcrossRows({ groupBy, having, items }: Select): boolean {
  let hasWindow = false;
  walk(items, (node) => {
    hasWindow ||= node.kind === 'call' && node.over !== undefined;
  });
  return hasWindow || groupBy !== undefined || having !== undefined;
}

/** The column that a SELECT passes on unchanged under this name. */
function originOf(name: string, { items }: Select): Name | undefined {
  const named = items.find(({ expr, aliases }) =>
    (aliases.length > 0 ? aliases : expr.kind === 'column' ? expr.parts.slice(-1) : []).some((each) =>
      sameName(each, name),
    ),
  );
  if (named !== undefined) return named.expr.kind === 'column' ? named.expr.parts : undefined;
  const [star, ...others] = items.flatMap(({ expr, aliases }) =>
    expr.kind === 'column' || aliases.length > 0 ? [] : [expr],
  );
  const passes =
    star?.kind === 'star' && others.length === 0 && !star.except.flat().some((each) => sameName(each, name));
  return passes ? [...star.qualifier, name] : undefined;
}
