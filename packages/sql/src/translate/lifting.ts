// DuckDB takes no subquery in the ON of an outer join, and cannot match one in SELECT with one in GROUP BY.
// So such a subquery is computed beforehand, as a column of the rows that it is about.
import type { Expr } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { spend } from '../syntax/effort.js';
import type { Rows, Scope } from './scope.js';
import type { Translation } from './typed/translation.js';
import { columnsIn, type Typed } from './typed/typed.js';

/** Columns to add to some rows. */
export class Lifted {
  readonly #values = new Map<string, string>();

  constructor(private readonly translation: Translation) {}

  get isEmpty(): boolean {
    return this.#values.size === 0;
  }

  add({ sql, type }: Typed): Typed {
    const id = this.translation.column('a subquery');
    this.#values.set(id, sql);
    return { sql: id, type };
  }

  keepOnly(ids: ReadonlySet<string>): void {
    for (const id of this.#values.keys()) if (!ids.has(id)) this.#values.delete(id);
  }

  has({ sql }: Typed): boolean {
    return this.#values.has(sql);
  }

  /** `from` is what can follow FROM. */
  over(from: string): string {
    if (this.isEmpty) return from;
    const added = Array.from(this.#values, ([id, sql]) => `${sql} AS ${id}`);
    return `(SELECT *, ${added.join(', ')} FROM ${from}) AS ${this.translation.unique('t')}`;
  }
}

/** Puts each subquery of an ON on the side that it names. */
export function liftingToSides(sides: readonly [Rows, Rows], lifted: readonly Lifted[]): Scope['lift'] {
  return (_, translate) => {
    const value = translate();
    const named = columnsIn(value.sql);
    const [isLeft, isRight] = sides.map(({ columns }) =>
      columns.some(({ sql }) => [...columnsIn(sql)].some((id) => named.has(id))),
    );
    if (isLeft && isRight) throw notSupported('In the ON of an outer join, a subquery about both sides');
    return lifted[Number(isRight)].add(value);
  };
}

/** The same for expressions that are spelled alike, though each mention of a table has a name of its own. */
export function spellingOf(node: Expr, { translation }: Scope): string {
  const spelling = JSON.stringify(node, (key, value: unknown) => {
    if (key === 'start' || key === 'end' || key === 'earlyAlias') return undefined;
    if (value instanceof Map) return [...value];
    if (typeof value !== 'string' || key === 'value') return value;
    return translation.tables.find(({ name }) => name === value)?.identity ?? value.toLowerCase();
  });
  spend(spelling.length >> 4);
  return spelling;
}
