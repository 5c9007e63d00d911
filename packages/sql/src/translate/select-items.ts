import { invalidInput } from '@pennon/core/adapter';
import { matchName } from '../plan/qualifiers.js';
import { type Expr, type Name, type SelectItem, type Star, walk } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { holdsAggregate, holdsCall, holdsWindow } from './aggregate.js';
import { displayName } from './display-name.js';
import { translate } from './expression.js';
import { generate, isGenerator } from './generators.js';
import { type Column, checkColumnCount, expandStar, noColumns, type Scope } from './scope.js';
import { isVolatile } from './typed/typed.js';

/** One column of the result. */
export interface Item extends Column {
  readonly isAliased: boolean;
  /** It is not a column of the input, though it has no alias. */
  readonly isComputed?: boolean;
  /** It is no part of the result, but the next step of a pipe can name it. */
  readonly isCarried?: boolean;
  readonly aggregates: boolean;
  readonly hasWindow?: boolean;
  /** A later item names it. */
  isReused?: boolean;
  /** How the outer SELECT gets it from the inner one. */
  readonly outer: string;
}

/** The inner SELECT computes and groups. The outer one picks the columns, and sorts. */
export class Selection {
  readonly computed: { readonly sql: string; readonly id: string }[] = [];

  readonly #unnested: string[] = [];

  constructor(private readonly scope: Scope) {}

  /** Gives the column that has one item of the list in each row. */
  unnest(list: string, name: string): string {
    const id = this.scope.translation.column(name);
    this.#unnested.push(`unnest(${this.add(list, name)}) AS ${id}`);
    return id;
  }

  /** One level for each generator, so that several give every combination. */
  around(inner: string): string {
    return this.#unnested.reduce((sql, item) => `SELECT *, ${item} FROM (${sql})`, inner);
  }

  add(sql: string, name: string): string {
    const id = this.scope.translation.column(name);
    this.computed.push({ sql, id });
    return id;
  }
}

export function translateItems(written: readonly SelectItem[], scope: Scope, selection: Selection): Item[] {
  const items: Item[] = [];
  const aliases: Item[] = [];
  const aggregating = new Set<string>();

  for (const { expr, aliases: names } of written) {
    checkColumnCount(items.length);
    const lateral: Scope = { ...scope, layers: [...scope.layers, aliases] };
    if (expr.kind === 'star') {
      if (names.length > 0) throw invalidInput('A star cannot have an alias');
      for (const column of columnsOfStar(expr, scope))
        items.push({ ...column, isAliased: false, aggregates: false, outer: selection.add(column.sql, column.name) });
    } else if (expr.kind === 'call' && isGenerator(expr.name)) {
      const { list, columnsOf } = generate(expr, lateral, names);
      const columns = columnsOf(selection.unnest(list, expr.name));
      items.push(...columns.map((column) => ({ ...column, isAliased: false, aggregates: true, outer: column.sql })));
    } else {
      if (names.length > 1) throw invalidInput('Only a generator can have several aliases');
      const value = translate(expr, lateral);
      if (
        aliases.some(({ sql }) => isVolatile(sql) && value.sql.includes(sql)) &&
        !holdsCall(expr, ({ name }) => /^(rand|uuid|uniform|shuffle)/.test(name))
      )
        throw notSupported('Using the alias of a random value in the same SELECT', 'Use a subquery');
      for (const parts of columnNamesIn(expr)) {
        const reused = matchName(parts, scope.columns) ? undefined : matchName(parts, aliases);
        for (const alias of reused?.found ?? []) alias.isReused = true;
      }
      const source = expr.kind === 'column' || expr.kind === 'position' ? (value as Partial<Column>) : undefined;
      const name =
        names[0] ?? (expr.kind === 'position' ? source?.name : undefined) ?? displayName(expr, scope.columns);
      const aggregates = holdsAggregate(expr) || [...aggregating].some((sql) => value.sql.includes(sql));
      const qualifier = names.length === 0 ? source?.qualifier : undefined;
      const { sql, type, literal } = value;
      const column = { sql, type, literal, name, qualifier, comment: source?.comment, isComputed: !source };
      const hasWindow = holdsWindow(expr) || aliases.some((alias) => alias.hasWindow && value.sql.includes(alias.sql));
      const item = {
        ...column,
        isAliased: names.length > 0,
        aggregates,
        hasWindow,
        outer: selection.add(value.sql, name),
      };
      items.push(item);
      // A field is an alias for itself.
      const isField = expr.kind === 'column' && expr.parts.length > 1 && !qualifier && !/^c\d+$/.test(sql);
      if (item.isAliased || isField) aliases.push(item);
      if (names.length > 0 && aggregates) aggregating.add(value.sql);
    }
  }
  if (items.length === 0) throw noColumns();
  // In Spark the window sees the generated rows.
  if (items.some(isGenerated) && items.some(({ hasWindow }) => hasWindow))
    throw notSupported('A window function and a generator in one SELECT', 'Use LATERAL VIEW, or a subquery');
  if (written.some(({ expr }) => expr.kind === 'star' && expr.carriesHidden))
    for (const column of scope.columns.filter(({ hidden }) => hidden === 'qualifiedOnly'))
      items.push({
        ...column,
        isAliased: false,
        isCarried: true,
        aggregates: false,
        outer: selection.add(column.sql, column.name),
      });
  return items;
}

function columnsOfStar(star: Star, scope: Scope): Column[] {
  if (star.replacement === undefined) return expandStar(star, scope);
  const kept = new Set(expandStar(star, scope));
  const { sql, type } = translate(star.replacement, scope);
  return expandStar({ ...star, except: [] }, scope).map((column) =>
    kept.has(column) ? column : { name: column.name, sql, type },
  );
}

/** Where each item's column is first selected. An alias makes a new column, even of the same value. */
export function firstPlaces(items: readonly Item[]): number[] {
  const places = new Map<string, number>();
  return items.map(({ sql, name, isAliased, isComputed }, at) => {
    if (isAliased || isComputed || isVolatile(sql)) return at;
    const key = `${sql.length} ${sql}${name.toLowerCase()}`;
    if (!places.has(key)) places.set(key, at);
    return places.get(key) as number;
  });
}

export function isGenerated({ sql, outer }: Item): boolean {
  return sql === outer;
}

/** The results that the inner SELECT can use. */
export function computedOf(items: readonly Item[]): Column[] {
  return items.filter((item) => !isGenerated(item)).map((item) => ({ ...item, hidden: undefined }));
}

export function ordinalOf(expr: Expr, count: number): number | undefined {
  if (expr.kind !== 'literal' || expr.type.kind !== 'int') return undefined;
  if (Number(expr.value) < 1 || Number(expr.value) > count)
    throw invalidInput(`The position ${expr.value} is not among the ${count} selected columns`);
  return Number(expr.value) - 1;
}

/** It does not look into subqueries. */
export function columnNamesIn(expr: Expr): Name[] {
  const names: Name[] = [];
  walk([expr], (node) => {
    if (node.kind === 'column') names.push(node.parts);
    return node.kind !== 'query';
  });
  return names;
}
