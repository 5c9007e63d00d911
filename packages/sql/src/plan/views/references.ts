// Finds the relation that each qualified name in a query means. It knows names and no types, since the query may use
// any function of Spark's.
import {
  type Alias,
  type ColumnName,
  type Join,
  type Node,
  type QueryBody,
  type QueryNode,
  type Relation,
  type Select,
  type SelectItem,
  type SortKey,
  type Star,
  walk,
} from '../../syntax/ast.js';
import { treeOf } from '../../syntax/query-text.js';
import { sameName } from '../../types/sql-type.js';
import { answersTo, matchName, type NamedColumn, type Qualifier, qualifierOf } from '../qualifiers.js';
import type { Input, Query } from '../types.js';

/** A query as plain data. */
export interface NamedQuery extends Pick<Query, 'text' | 'wholeNames'> {
  readonly inputs: readonly Pick<Input, 'name' | 'fields' | 'columns'>[];
}

export interface Column extends NamedColumn {
  /** An alias in SELECT, which wins or loses against a table of its name by its type. */
  readonly isAlias?: boolean;
}

/** Stands for columns whose names only Spark knows, such as those of `struct.*`. */
export const UNKNOWN = '';

/** The columns in sight, the nearest first. */
export type Layers = readonly (readonly Column[])[];

interface Scope {
  readonly layers: Layers;
  readonly commonTables: readonly { readonly name: string; readonly columns: readonly Column[] }[];
}

const GENERATOR = /^((pos)?explode|inline)(_outer)?$|^(stack|json_tuple|variant_explode)/;

export class References {
  /** What each column's name and each star can see. */
  readonly layersAt = new Map<ColumnName | Star, Layers>();

  constructor(private readonly query: NamedQuery) {
    this.#query(treeOf(query.text), { layers: [], commonTables: [] });
  }

  /** Gives the query's columns. */
  #query({ commonTables, recursive, body, orderBy, limit, offset }: QueryNode, outer: Scope): readonly Column[] {
    let scope = outer;
    for (const table of commonTables) {
      const inSight = (columns: readonly Column[]): Scope => ({
        ...scope,
        commonTables: [{ name: table.name, columns: renamed(columns, table) }, ...scope.commonTables],
      });
      scope = inSight(this.#query(table.query, recursive ? inSight([{ name: UNKNOWN }]) : scope));
    }
    this.#expressions([limit, offset], scope);
    return this.#body(body, orderBy, scope);
  }

  #body(body: QueryBody, orderBy: readonly SortKey[], scope: Scope): readonly Column[] {
    if (body.kind === 'select') return this.#select(body, orderBy, scope);
    if (body.kind === 'query' && body.orderBy.length === 0) return this.#query({ ...body, orderBy }, scope);
    const [columns] =
      body.kind === 'query' ? [this.#query(body, scope)] : body.inputs.map((input) => this.#body(input, [], scope));
    this.#expressions(orderBy, within(scope, columns));
    return columns;
  }

  #select(
    { from, items, where, groupBy, having, windows }: Select,
    orderBy: readonly SortKey[],
    outer: Scope,
  ): Column[] {
    const input = from ? this.#relation(from, outer) : [];
    const results: Column[] = [];
    for (const item of items) {
      const aliases = results.filter(({ isAlias }) => isAlias);
      this.#expressions([item.expr], within(outer, input, aliases));
      for (const column of resultsOf(item, input)) results.push(column);
    }
    this.#expressions([where, groupBy, windows], within(outer, input));
    this.#expressions([having, orderBy], within(outer, results, input));
    return results;
  }

  #relation(relation: Relation, scope: Scope): readonly Column[] {
    switch (relation.kind) {
      case 'table': {
        const [name] = relation.name;
        const fields = this.query.inputs.find((input) => input.name === name)?.fields;
        const columns =
          fields?.map((field): Column => ({ name: field.name, hidden: field.hidden ? 'system' : undefined })) ??
          scope.commonTables.find((table) => sameName(table.name, name))?.columns;
        return this.#aliased(columns ?? [], relation.alias ?? { name, columns: [] });
      }
      case 'derived': {
        const columns = this.#query(relation.query, scope);
        return relation.isPiped ? columns : this.#aliased(columns, relation.alias);
      }
      case 'aliased':
        return this.#aliased(this.#relation(relation.input, scope), relation.alias);
      case 'values':
      case 'function':
        this.#expressions(relation, scope);
        return this.#aliased([{ name: UNKNOWN }], relation.alias);
      case 'join':
        return this.#join(relation, scope);
      default: {
        const input = this.#relation(relation.input, scope);
        this.#expressions({ ...relation, input: undefined }, within(scope, input));
        if (relation.kind !== 'lateralView') return [...input, { name: UNKNOWN }];
        return [...input, ...this.#aliased([{ name: UNKNOWN }], relation.alias)];
      }
    }
  }

  #join({ type, using, lateral, on, ...sides }: Join, scope: Scope): readonly Column[] {
    const left = this.#relation(sides.left, scope);
    const right = this.#relation(sides.right, lateral ? within(scope, left) : scope);
    this.#expressions([on], within(scope, [...left, ...right]));
    if (type === 'semi' || type === 'anti') return left;
    const shown = (columns: readonly Column[], name: string): Column[] =>
      columns.filter((column) => !column.hidden && name !== UNKNOWN && sameName(column.name, name)).slice(0, 1);
    const names = using === 'natural' ? left.filter(({ hidden }) => !hidden).map(({ name }) => name) : (using ?? []);
    const pairs = [...new Set(names)]
      .map((name) => [...shown(left, name), ...shown(right, name)])
      .filter(({ length }) => length > 1);
    const keys = pairs.map(([a, b]) => (type === 'full' ? { name: a.name } : type === 'right' ? b : a));
    const rest = [...left, ...right].filter((column) => !keys.includes(column));
    return [
      ...keys,
      ...rest.map(
        (column): Column => (pairs.flat().includes(column) ? { ...column, hidden: 'qualifiedOnly' } : column),
      ),
    ];
  }

  #aliased(columns: readonly Column[], alias: Alias | undefined): Column[] {
    const qualifier: Qualifier | undefined = alias && qualifierOf(alias.name, this.query.wholeNames);
    return renamed(columns, alias).flatMap(({ name, hidden }) =>
      hidden === 'qualifiedOnly' ? [] : [{ name, hidden, qualifier }],
    );
  }

  #expressions(root: object, scope: Scope): void {
    walk(root, (node: Node) => {
      if (node.kind === 'column' || node.kind === 'star') this.layersAt.set(node, scope.layers);
      else if (node.kind === 'query') this.#query(node, scope);
      else if (node.kind === 'lambda') this.#expressions([node.body], within(scope, named(node.parameters)));
      return node.kind !== 'query' && node.kind !== 'lambda';
    });
  }
}

function within(scope: Scope, ...layers: Layers): Scope {
  return { ...scope, layers: [...layers, ...scope.layers] };
}

function named(names: readonly string[]): Column[] {
  return names.map((name) => ({ name }));
}

function renamed(columns: readonly Column[], alias: Alias | undefined): readonly Column[] {
  return alias?.columns.length ? named(alias.columns) : columns;
}

/** The columns of the relations that `qualifier.*` names, in Spark's order. */
export function columnsOfStar(qualifier: Star['qualifier'], columns: readonly Column[]): Column[] {
  const own = columns.filter((column) => answersTo(column.qualifier, qualifier));
  const keys = own.filter(({ hidden }) => hidden === 'qualifiedOnly' && qualifier.length > 0);
  return [...keys, ...own.filter(({ hidden }) => !hidden)];
}

function resultsOf({ expr, aliases }: SelectItem, input: readonly Column[]): Column[] {
  if (aliases.length > 0) return aliases.map((name) => ({ name, isAlias: true }));
  if (expr.kind === 'star') {
    const left = expr.except.flatMap((path) => {
      const match = matchName(path, input);
      return match?.at === path.length - 1 ? match.found : [];
    });
    const columns = columnsOfStar(expr.qualifier, input);
    return columns.length === 0
      ? [{ name: UNKNOWN }]
      : columns.filter((column) => !left.includes(column)).map((column) => ({ ...column, hidden: undefined }));
  }
  if (expr.kind === 'call') return GENERATOR.test(expr.name) ? [{ name: UNKNOWN }] : [];
  if (expr.kind === 'cast') return resultsOf({ expr: expr.operand, aliases }, []);
  if (expr.kind !== 'column') return [];
  const match = matchName(expr.parts, input);
  const qualifier = match?.at === expr.parts.length - 1 ? match.found[0].qualifier : undefined;
  return [{ name: expr.parts[expr.parts.length - 1], qualifier }];
}
