// Finds, from the syntax alone, where the keys of one table's rows rule out rows of another.

import { DataType, DateUnit, type Field, TimeUnit } from 'apache-arrow';
import {
  conjunctsOf,
  type Expr,
  type Join,
  type Name,
  type QueryNode,
  type Relation,
  type Select,
  type Subquery,
  type TableName,
  walk,
} from '../syntax/ast.js';
import { spend } from '../syntax/effort.js';
import { filterable, type Reach } from './reach.js';
import { ROUTINE_CALL } from './routines.js';
import { isStoredAsSeen } from './to-filter.js';
import type { JoinKey } from './types.js';

/** What is known of the query's tables. */
export interface Tables {
  /** False for a WITH clause and a cached view. */
  isStored(table: TableName): boolean;
  /** The stored column that `parts` means beside this table, if any. */
  column(table: TableName, parts: Name | undefined): Field | undefined;
  /** False only if `parts` cannot mean anything of this table's. */
  mayMean(table: TableName, parts: Name): boolean;
}

/** A name, and the tables among which it is looked for. */
type Side = readonly [readonly Reach[], Name];

const MOST_KEYS = 100;

/** By the name of the input whose rows they rule out. */
export function joinKeysOf(tree: QueryNode, tables: Tables): Map<string, JoinKey[]> {
  const finder = new KeyFinder(tables);
  walk([tree], (node) => {
    if (node.kind === 'join') finder.inJoin(node);
    else if (node.kind === 'select' && node.from) finder.inWhere(filterable(node.from), node.where);
  });
  return finder.found;
}

class KeyFinder {
  readonly found = new Map<string, JoinKey[]>();
  #count = 0;

  constructor(private readonly tables: Tables) {}

  inJoin({ type, left, right, on, using }: Join): void {
    if (type === 'full') return;
    const [lefts, rights] = [filterable(left), filterable(right)];
    const written = equalitiesIn(on);
    // Of several columns with a key's name, USING takes the first, so every one must be in sight.
    const shared =
      typeof using === 'object' && [left, right].every((side) => isOneTable(side) || isInnerOfTables(side, this.tables))
        ? using
        : [];
    for (const [a, b] of [...written, ...shared.map((name): [Name, Name] => [[name], [name]])]) {
      if (type === 'inner' || type === 'semi') this.#both([lefts, a], [rights, b]);
      else if (type === 'right') this.#link([lefts, a], [rights, b], true);
      else this.#link([rights, b], [lefts, a], true);
    }
  }

  inWhere(reached: readonly Reach[], where: Expr | undefined): void {
    for (const [a, b] of equalitiesIn(where)) this.#link([reached, a], [reached, b], false);
    const conjuncts = new Set(conjunctsOf(where));
    walk([where], (node) => {
      if (node.kind === 'subquery') this.#inSubquery(reached, node, conjuncts.has(node));
      // Within these, a name may be a parameter.
      const hasParameters = node.kind === 'lambda' || (node.kind === 'call' && node.name === ROUTINE_CALL);
      return node.kind !== 'query' && !hasParameters;
    });
  }

  #inSubquery(outer: readonly Reach[], { use, operand, query }: Subquery, mustHold: boolean): void {
    const { body } = query;
    if (body.kind !== 'select' || body.from === undefined) return;
    const [{ expr, aliases }, ...others] = body.items;
    if (mustHold && use === 'in' && operand?.kind === 'column' && expr.kind === 'column' && others.length === 0) {
      const name = aliases[0] ?? expr.parts[expr.parts.length - 1];
      this.#both([outer, operand.parts], [filterable({ kind: 'derived', query }), [name]]);
    }
    const [inner, own] = [filterable(body.from), plainTablesIn(body.from)];
    for (const [a, b] of equalitiesIn(body.where)) {
      if (own === undefined || own.some((table) => this.tables.mayMean(table, b))) continue;
      this.#link([inner, a], [outer, b], true);
      if (mustHold && use === 'exists' && onlyPicks(body)) this.#link([outer, b], [inner, a], false);
    }
  }

  #both(a: Side, b: Side): void {
    this.#link(a, b, false);
    this.#link(b, a, false);
  }

  #link(targetSide: Side, sourceSide: Side, isOptional: boolean): void {
    if (this.#count >= MOST_KEYS) return;
    const [target, source] = [this.#resolve(targetSide), this.#resolve(sourceSide)];
    if (!target || !source || target.input === source.input || !canMatch(target.field, source.field)) return;
    const key = { column: target.field.name, source: source.input, sourceColumn: source.field.name, isOptional };
    this.found.set(target.input, [...(this.found.get(target.input) ?? []), key]);
    this.#count++;
  }

  #resolve([reached, parts]: Side): { input: string; field: Field } | undefined {
    spend(reached.length);
    const found = reached.flatMap(({ table, rename }) => {
      const field = this.tables.column(table, rename(parts));
      return field === undefined ? [] : [{ input: table.name[0], field }];
    });
    return found.length === 1 ? found[0] : undefined;
  }
}

/** The pairs of columns that must be equal for `condition` to hold, each in both orders. */
function equalitiesIn(condition: Expr | undefined): [Name, Name][] {
  return conjunctsOf(condition).flatMap((expr): [Name, Name][] => {
    if (expr.kind !== 'call') return [];
    const [a, b] = expr.args;
    if (expr.name === '=' && a?.kind === 'column' && b?.kind === 'column')
      return [
        [a.parts, b.parts],
        [b.parts, a.parts],
      ];
    if (expr.name !== 'or') return [];
    const textOf = (pair: unknown): string => JSON.stringify(pair);
    return expr.args.slice(1).reduce((common, branch) => {
      const own = new Set(common.length === 0 ? [] : equalitiesIn(branch).map(textOf));
      return common.filter((pair) => own.has(textOf(pair)));
    }, equalitiesIn(a));
  });
}

/** Undefined where `relation` has columns that are not just those of tables. */
function plainTablesIn(relation: Relation): TableName[] | undefined {
  if (relation.kind === 'table') return relation.alias?.columns.length ? undefined : [relation];
  if (relation.kind !== 'join') return undefined;
  const [left, right] = [plainTablesIn(relation.left), plainTablesIn(relation.right)];
  return left && right && [...left, ...right];
}

function isOneTable(relation: Relation): boolean {
  if (relation.kind !== 'derived') return relation.kind === 'table';
  const { body } = relation.query;
  return body.kind === 'select' && body.from !== undefined && isOneTable(body.from);
}

function isInnerOfTables(relation: Relation, tables: Tables): boolean {
  if (relation.kind !== 'join')
    return relation.kind === 'table' && tables.isStored(relation) && !relation.alias?.columns.length;
  const { type, using, left, right } = relation;
  return type === 'inner' && using !== 'natural' && isInnerOfTables(left, tables) && isInnerOfTables(right, tables);
}

/** An aggregate would give a row even where none matches. */
function onlyPicks({ items, groupBy, having }: Select): boolean {
  return !groupBy && !having && items.every(({ expr }) => ['star', 'literal', 'column'].includes(expr.kind));
}

/** Whether values that SQL calls equal are sure to have one hash. */
function canMatch(a: Field, b: Field): boolean {
  const family = familyOf(a);
  return family !== undefined && family === familyOf(b);
}

function familyOf(field: Field): string | undefined {
  if (!isStoredAsSeen(field)) return undefined;
  const type: DataType = DataType.isDictionary(field.type) ? field.type.dictionary : field.type;
  if (DataType.isInt(type)) return type.isSigned ? 'integer' : `uint${type.bitWidth}`;
  if (DataType.isUtf8(type) || DataType.isLargeUtf8(type)) return 'text';
  if (DataType.isDate(type)) return type.unit === DateUnit.DAY ? 'date' : undefined;
  // SQL sees nanoseconds cut to microseconds.
  if (!DataType.isTimestamp(type) || type.unit === TimeUnit.NANOSECOND) return undefined;
  return `timestamp ${type.unit} ${Boolean(type.timezone)}`;
}
