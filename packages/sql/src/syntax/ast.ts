import type { SqlType } from '../types/sql-type.js';
import { spend } from './effort.js';

/** Offsets in the text that was parsed. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Name = readonly string[];
export type Options = ReadonlyMap<string, string>;

/** A number is its digits, a binary its hex digits, a date its text, and an interval its months or microseconds. */
export interface Literal extends Span {
  readonly kind: 'literal';
  readonly type: SqlType;
  readonly value: string | null;
}

export interface ColumnName extends Span {
  readonly kind: 'column';
  readonly parts: Name;
}

export interface Star extends Span {
  readonly kind: 'star';
  readonly qualifier: Name;
  readonly except: readonly Name[];
  /** In the pipe step SET, it takes the place of the one column that is left out. */
  readonly replacement?: Expr;
  /** Between the steps of a pipe, the keys of USING stay in reach by their tables' names. */
  readonly carriesHidden?: boolean;
}

/** Operators are calls too: `+`, `=`, `and`, `in`, `between`, `like`, `isnull`, `[]`. The name is in lower case. */
export interface Call extends Span {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expr[];
  readonly distinct?: boolean;
  readonly filter?: Expr;
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortKey[];
  readonly over?: Window | string;
}

export interface Case extends Span {
  readonly kind: 'case';
  readonly operand?: Expr;
  readonly branches: readonly { readonly when: Expr; readonly result: Expr }[];
  readonly otherwise?: Expr;
}

interface Lambda extends Span {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: Expr;
}

export interface Subquery extends Span {
  readonly kind: 'subquery';
  readonly use: 'scalar' | 'exists' | 'in';
  readonly operand?: Expr;
  readonly query: QueryNode;
}

export type Expr =
  | Literal
  | ColumnName
  | Star
  | Call
  | Case
  | Lambda
  | Subquery
  | (Span & { readonly kind: 'parameter'; readonly name?: string })
  /** A column of the input by its place, from 1. */
  | (Span & { readonly kind: 'position'; readonly place: number })
  | (Span & { readonly kind: 'cast'; readonly operand: Expr; readonly type: SqlType; readonly safe: boolean })
  | (Span & { readonly kind: 'field'; readonly operand: Expr; readonly name: string })
  /** `value AS name` in a struct, or the argument `name => value`. */
  | (Span & { readonly kind: 'named'; readonly operand: Expr; readonly name: string });

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface FrameBound {
  readonly side: 'preceding' | 'current' | 'following';
  /** Absent for UNBOUNDED and CURRENT ROW. */
  readonly offset?: Expr;
}

export interface Window {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: { readonly unit: 'rows' | 'range'; readonly from: FrameBound; readonly to: FrameBound };
}

export interface SelectItem {
  readonly expr: Expr;
  /** Several only for a generator. */
  readonly aliases: readonly string[];
}

export interface Alias {
  readonly name: string;
  readonly columns: readonly string[];
}

/** Its span covers the name, the time travel and the options, and not the alias. */
export interface TableName extends Span {
  readonly kind: 'table';
  readonly name: Name;
  readonly asOf?: { readonly by: 'version' | 'timestamp'; readonly value: Expr };
  readonly options: Options;
  readonly alias?: Alias;
  /** In `TABLE t`, where no alias can follow. The span then covers the keyword too. */
  readonly bare?: boolean;
}

export interface TableFunction extends Span {
  readonly kind: 'function';
  readonly call: Call;
  readonly alias?: Alias;
}

export interface Join {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';
  readonly left: Relation;
  readonly right: Relation;
  readonly on?: Expr;
  readonly using?: readonly string[] | 'natural';
  readonly lateral: boolean;
}

interface LateralView {
  readonly kind: 'lateralView';
  readonly input: Relation;
  readonly call: Call;
  readonly outer: boolean;
  readonly alias: Alias;
}

export interface Pivot {
  readonly kind: 'pivot';
  readonly input: Relation;
  readonly aggregates: readonly SelectItem[];
  readonly columns: readonly Expr[];
  readonly values: readonly SelectItem[];
}

export interface Unpivot {
  readonly kind: 'unpivot';
  readonly input: Relation;
  readonly keepsNulls: boolean;
  readonly valueNames: readonly string[];
  readonly labelName: string;
  readonly groups: readonly { readonly columns: readonly ColumnName[]; readonly label?: string }[];
}

/** Some of the rows. The input has the alias, though it is written after the clause. */
export interface Sample {
  readonly kind: 'sample';
  readonly input: Relation;
  /** A share from 0 to 1, or a number of rows. */
  readonly size: number | Expr;
  readonly seed?: number;
  /** An alias that stands before the clause, and where Spark needs it. */
  readonly earlyAlias?: Span & { readonly belongsAt: number };
}

export type Relation =
  | Sample
  | TableName
  | TableFunction
  | Join
  | LateralView
  | Pivot
  | Unpivot
  /** The columns of a query that `isPiped` into the next step keep their tables' names. */
  | { readonly kind: 'derived'; readonly query: QueryNode; readonly alias?: Alias; readonly isPiped?: boolean }
  | { readonly kind: 'aliased'; readonly input: Relation; readonly alias: Alias }
  | { readonly kind: 'values'; readonly rows: readonly (readonly Expr[])[]; readonly alias?: Alias };

export interface Select {
  readonly kind: 'select';
  readonly hints: readonly Call[];
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  readonly from?: Relation;
  readonly where?: Expr;
  /** ROLLUP, CUBE and GROUPING SETS are spelled out as their sets. A plain GROUP BY has no `sets`. */
  readonly groupBy?: 'all' | { readonly keys: readonly Expr[]; readonly sets?: readonly (readonly number[])[] };
  readonly having?: Expr;
  readonly windows: readonly { readonly name: string; readonly window: Window | string }[];
}

export interface SetOperation {
  readonly kind: 'set';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly inputs: readonly QueryBody[];
}

export type QueryBody = Select | SetOperation | QueryNode;

export interface CommonTable extends Alias {
  readonly mostRecursions?: number;
  readonly query: QueryNode;
}

export interface QueryNode extends Span {
  readonly kind: 'query';
  readonly commonTables: readonly CommonTable[];
  readonly recursive: boolean;
  readonly body: QueryBody;
  readonly orderBy: readonly SortKey[];
  readonly limit?: Expr;
  /** LIMIT ALL. */
  readonly isUnlimited?: boolean;
  readonly offset?: Expr;
}

export type Node = Expr | Relation | QueryBody;

/** The nodes directly inside `parent`, which may also be a statement. */
export function childrenOf(parent: object): Node[] {
  const found: Node[] = [];
  const collect = (holder: object): void => {
    for (const key in holder) {
      const value: unknown = holder[key as keyof object];
      if (typeof value !== 'object' || value === null || key === 'type') continue;
      if ('kind' in value) found.push(value as Node);
      else collect(value);
    }
  };
  collect(parent);
  spend(found.length);
  return found;
}

/** Visits every node inside `root`, parents first. Where `visit` returns false, it goes no deeper. */
export function walk(root: object, visit: (node: Node) => unknown): void {
  for (const child of childrenOf(root)) if (visit(child) !== false) walk(child, visit);
}

export function conjunctsOf(condition: Expr | undefined): Expr[] {
  if (condition === undefined) return [];
  return condition.kind === 'call' && condition.name === 'and' ? condition.args.flatMap(conjunctsOf) : [condition];
}

/** Numbers that stand for these nodes in every parse of the same text. */
export function numbersOf(nodes: readonly Node[], root: Node): number[] {
  const [wanted, numbers] = [new Set(nodes), new Map<Node, number>()];
  let count = 0;
  if (wanted.size > 0) {
    walk(root, (node) => {
      count++;
      if (wanted.has(node)) numbers.set(node, count);
    });
  }
  return nodes.map((node) => numbers.get(node) as number);
}

export function nodesNumbered(numbers: readonly number[], root: Node): Set<Node> {
  const [wanted, nodes] = [new Set(numbers), new Set<Node>()];
  let count = 0;
  if (wanted.size > 0) walk(root, (node) => void (wanted.has(++count) && nodes.add(node)));
  return nodes;
}
