// Works out, from the syntax alone, which columns and rows of each table a query can use.
import type { Field } from 'apache-arrow';
import {
  conjunctsOf,
  type Expr,
  type Name,
  numbersOf,
  type QueryNode,
  type Relation,
  type Select,
  type TableName,
  walk,
} from '../syntax/ast.js';
import { spend } from '../syntax/effort.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { sameName } from '../types/sql-type.js';
import { joinKeysOf, type Tables } from './join-keys.js';
import { answersTo, type Qualifier, qualifierOf, type WholeNames } from './qualifiers.js';
import { filterable, type Reach } from './reach.js';
import { Settings } from './settings.js';
import type { Source } from './sources.js';
import { type FilterContext, toFilter, toWeakerFilter } from './to-filter.js';
import type { Hold, Input } from './types.js';

/** A source as plain data. In a child process, `stored` has the properties of Arrow's fields but not their classes. */
export interface SourceShape
  extends Pick<Source, 'fields' | 'stored' | 'bytes' | 'key' | 'hold' | 'pushesFilters' | 'pushesLimit'> {
  readonly isTable: boolean;
}

/** What the query needs of one mention of a table. */
interface Narrowing extends Pick<Input, 'hold' | 'where' | 'applied' | 'limit' | 'joinKeys' | 'usedRows'> {
  /** The hidden fields that it names. */
  readonly hidden: readonly string[];
  /** Absent for all of them. */
  readonly columns?: readonly string[];
}

interface NarrowInput {
  readonly text: QueryText;
  readonly sources: ReadonlyMap<string, SourceShape>;
  readonly wholeNames: WholeNames;
  readonly settings: Settings['text'];
}

/** The scan's filter is read on the calling thread. Conditions that would make it longer are left to the engine. */
const LONGEST_FILTER = 64_000;

export const NARROW = {
  name: 'narrow',
  run: ({ text, sources, wholeNames, settings }: NarrowInput): Narrowing[] =>
    narrow(treeOf(text), sources, wholeNames, Settings.of(settings)),
};

/** What the query does with one mention of a table. */
interface Use {
  readonly source: SourceShape;
  readonly conditions: { readonly expr: Expr; readonly rename: Reach['rename'] }[];
  qualifier?: Qualifier;
  needsAllColumns: boolean;
  isJoined: boolean;
  limit?: { readonly rows: number; readonly conditions: number };
}

function narrow(
  tree: QueryNode,
  sources: ReadonlyMap<string, SourceShape>,
  wholeNames: WholeNames,
  settings: Settings,
): Narrowing[] {
  const uses = new Map<string, Use>(
    [...sources].map(([name, source]) => [name, { source, conditions: [], needsAllColumns: false, isJoined: false }]),
  );
  const usesOf = (tables: readonly TableName[]): Use[] => tables.flatMap(({ name }) => uses.get(name[0]) ?? []);
  const restrict = (reached: readonly Reach[], condition: Expr | undefined): void => {
    const conjuncts = conjunctsOf(condition);
    spend(reached.length * conjuncts.length);
    for (const { table, rename } of reached)
      for (const expr of conjuncts) uses.get(table.name[0])?.conditions.push({ expr, rename });
  };
  const takeAll = (tables: readonly TableName[]): void => {
    for (const use of usesOf(tables)) use.needsAllColumns = true;
  };
  const named = new Set<string>();
  const mention = (names: Name): void => {
    for (const name of names) named.add(name.toLowerCase());
  };
  walk([tree], (node) => {
    if (node.kind === 'column') mention(node.parts);
    else if (node.kind === 'star') mention([...node.qualifier, ...node.except.flat()]);
    else if (node.kind === 'table') {
      for (const use of usesOf([node])) use.qualifier = qualifierOf(node.alias?.name ?? node.name[0], wholeNames);
      if (node.alias?.columns.length) takeAll([node]);
    } else if (node.kind === 'pivot' || node.kind === 'unpivot' || node.kind === 'aliased') takeAll(tablesIn(node));
    else if (node.kind === 'join') {
      for (const use of usesOf(tablesIn(node))) use.isJoined = true;
      if (node.using === 'natural') takeAll(tablesIn(node));
      else mention(node.using ?? []);
      if (node.type === 'inner' || node.type === 'right' || node.type === 'semi')
        restrict(filterable(node.left), node.on);
      if (node.type !== 'right' && node.type !== 'full') restrict(filterable(node.right), node.on);
    } else if (node.kind === 'select' && node.from) {
      restrict(filterable(node.from), node.where);
      if (hasStar(node)) takeAll(tablesIn(node.from));
    } else if (node.kind === 'query' && node.body.kind === 'select' && node.body.from?.kind === 'table') {
      const rows = limitOf(node, node.body);
      for (const use of usesOf([node.body.from]))
        use.limit = rows === undefined ? rows : { rows, conditions: conjunctsOf(node.body.where).length };
    }
  });
  const joinKeys = uses.size > 1 ? joinKeysOf(tree, tablesOf(uses)) : undefined;
  const narrowed = [...uses].map(([name, use]) => ({
    ...narrowingOf(use, named, settings),
    joinKeys: joinKeys?.get(name),
  }));
  const numbers = numbersOf(
    narrowed.flatMap(({ applied }) => applied),
    tree,
  ).values();
  return narrowed.map((each) => ({ ...each, applied: each.applied.map(() => numbers.next().value as number) }));
}

function tablesOf(uses: ReadonlyMap<string, Use>): Tables {
  return {
    isStored: ({ name }) => Boolean(uses.get(name[0])?.source.stored.length),
    column({ name }, parts) {
      const use = uses.get(name[0]);
      return use && storedColumn(use.source.stored, use.qualifier, parts);
    },
    mayMean({ name }, parts) {
      const use = uses.get(name[0]);
      if (use === undefined) return true;
      spend(use.source.fields.length >> 3);
      const isQualifier = parts.some((_, at) => at > 0 && answersTo(use.qualifier, parts.slice(0, at)));
      return isQualifier || use.source.fields.some((field) => sameName(field.name, parts[0]));
    },
  };
}

function narrowingOf(
  use: Use,
  named: ReadonlySet<string>,
  settings: Settings,
): Omit<Narrowing, 'applied'> & { applied: Expr[] } {
  const { fields, stored, isTable } = use.source;
  spend(fields.length);
  const used = fields.filter(({ name, hidden }) => named.has(hidden ? name : name.toLowerCase()));
  const hidden = used.filter((field) => field.hidden).map(({ name }) => name);
  const hold = hidden.length > 0 ? undefined : (use.source.hold ?? broadcast(use, settings));
  const input = { hidden, columns: use.needsAllColumns ? undefined : used.map(({ name }) => name), hold, applied: [] };
  if (hold?.reason === 'cache' || !isTable) return input;
  const [filters, applied] = [[] as string[], [] as Expr[]];
  let length = 0;
  for (const { expr, rename } of use.source.pushesFilters === false ? [] : use.conditions) {
    const context: FilterContext = {
      zone: settings.values.timeZone,
      column: (parts) => storedColumn(stored, use.qualifier, rename(parts)),
    };
    const exact = toFilter(expr, context);
    const filter = exact ?? toWeakerFilter(expr, context);
    spend(1 + ((expr.end - expr.start) >> 4));
    if (filter === undefined || length + filter.length > LONGEST_FILTER) continue;
    length += filter.length;
    filters.push(filter);
    if (exact !== undefined) applied.push(expr);
  }
  const where = filters.join(' AND ') || undefined;
  if (hold !== undefined) return { ...input, usedRows: where };
  const limit =
    applied.length === use.limit?.conditions && use.source.pushesLimit !== false ? use.limit.rows : undefined;
  return { ...input, where, applied, limit };
}

/** A blob's bytes are outside the data files, so a table that has any may be far larger than it seems. */
function broadcast({ isJoined, source: { key, bytes, stored } }: Use, { values }: Settings): Hold | undefined {
  const isSmall = bytes !== undefined && bytes <= values.autoBroadcastJoinThreshold && !stored.some(holdsBlobs);
  return isJoined && isSmall && key !== undefined ? { reason: 'broadcast', key } : undefined;
}

export function holdsBlobs({ metadata, type }: Field): boolean {
  return metadata.has('lance-encoding:blob') || (type.children ?? []).some(holdsBlobs);
}

/** Should another table have a column of that name too, the engine refuses the query as ambiguous. */
function storedColumn(
  stored: readonly Field[],
  qualifier: Qualifier | undefined,
  parts: Name | undefined,
): Field | undefined {
  if (parts === undefined || !answersTo(qualifier, parts.slice(0, -1))) return undefined;
  spend(stored.length >> 3);
  const found = stored.filter(({ name }) => sameName(name, parts[parts.length - 1]));
  return found.length === 1 ? found[0] : undefined;
}

function tablesIn(relation: Relation): TableName[] {
  if (relation.kind === 'join') return [...tablesIn(relation.left), ...tablesIn(relation.right)];
  if ('input' in relation) return tablesIn(relation.input);
  return relation.kind === 'table' ? [relation] : [];
}

function hasStar({ items, where, having, groupBy }: Select): boolean {
  let found = false;
  walk([items, where, having, groupBy], (node) => {
    found ||= node.kind === 'star';
    const countsRows = node.kind === 'call' && node.name === 'count' && !node.distinct && node.args[0]?.kind === 'star';
    return node.kind !== 'query' && !countsRows;
  });
  return found;
}

/** How many rows are enough, where the query only picks columns. */
function limitOf(
  { limit, offset, orderBy }: QueryNode,
  { items, distinct, groupBy, having }: Select,
): number | undefined {
  const count = (expr: Expr | undefined): number =>
    expr?.kind === 'literal' && expr.type.kind === 'int' ? Number(expr.value) : Number.NaN;
  const onlyPicks = items.every(({ expr }) => expr.kind === 'star' || expr.kind === 'column');
  const rows = count(limit) + (offset ? count(offset) : 0);
  return onlyPicks && orderBy.length === 0 && !distinct && !groupBy && !having && rows >= 0 ? rows : undefined;
}
