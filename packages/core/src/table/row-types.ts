// The static types of rows. A declared type is closed: it has its own columns and no others. An inferred one is open, like
// `Row`, since the table may gain columns, and since programs that were written against `Row` must still compile.
import type { Row } from '../arrow/to-rows.js';

type IsOpen<R> = string extends keyof R ? true : false;
type OpenLike<R> = IsOpen<R> extends true ? Row : unknown;

/** What `createTable` knows of the rows that `Input` will read back as. Arrow data says nothing. */
export type InferredRow<Input> = 0 extends 1 & Input
  ? Row
  : [Input] extends [{ readonly schema: unknown }]
    ? Row
    : [Input] extends [Iterable<infer Item> | AsyncIterable<infer Item>]
      ? RowOfItem<Item extends readonly (infer Inner)[] ? Inner : Item>
      : Row;

type RowOfItem<Item> = 0 extends 1 & Item
  ? Row
  : [Item] extends [never]
    ? Row
    : [Extract<Item, { readonly schema: unknown; readonly numRows: number }>] extends [never]
      ? IsOpen<Item> extends true
        ? Row
        : StoredObject<Item> & Row
      : Row;

type KeyOfAny<T> = T extends unknown ? keyof T & string : never;
type ValueInAny<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : null) : never;
type StoredObject<T> = { [Key in KeyOfAny<T>]: Stored<ValueInAny<T, Key>> };
type NullIn<T> = [Extract<T, null | undefined>] extends [never] ? never : null;

/** A column that has held only nulls may get any type later. */
type Stored<T> = unknown extends T
  ? unknown
  : [NonNullable<T>] extends [never]
    ? unknown
    : StoredValue<NonNullable<T>> | NullIn<T>;

type StoredValue<T> = [T] extends [string]
  ? string
  : [T] extends [boolean]
    ? boolean
    : [T] extends [number]
      ? number
      : [T] extends [number | bigint]
        ? bigint
        : [T] extends [Date]
          ? Date
          : [T] extends [Uint8Array]
            ? Uint8Array
            : [T] extends [Float32Array | Float64Array]
              ? T
              : [T] extends [readonly (infer Item)[]]
                ? Stored<Item>[]
                : [Extract<T, Iterable<unknown> | ArrayBuffer | number | bigint | boolean>] extends [never]
                  ? StoredObject<T> & Row
                  : unknown;

interface SystemColumns {
  _rowid: bigint;
  _rowaddr: bigint;
  _fragid: number;
  _row_created_at_version: bigint;
  _row_last_updated_at_version: bigint;
}

type ColumnName<R, Added> = (keyof (R & SystemColumns & Added) & string) | `${keyof R & string}.${string}`;
type ValueAt<R, Name> = Name extends keyof R
  ? R[Name]
  : Name extends `${infer Head extends keyof R & string}.${infer Rest}`
    ? ValueAt<NonNullable<R[Head]>, Rest> | NullIn<R[Head]>
    : unknown;

/** SQL that is declared to give `T`, as in `'price * count' as Sql<number>`. Nothing checks that. */
export type Sql<T> = string & { readonly '~gives'?: [T] };

/** The `computed` option. */
export type Formulas = Readonly<Record<string, string>>;
export type NoFormulas = Record<never, never>;

type ComputedValues<R, Computed> = {
  -readonly [Name in keyof Computed]: '~gives' extends keyof Computed[Name]
    ? Computed[Name] extends Sql<infer T>
      ? T
      : unknown
    : ValueAt<R & SystemColumns, Computed[Name]>;
};

/** The options that choose columns. A name that a declared type lacks does not compile. */
export interface ColumnChoice<R, Names, Added = unknown, Computed = NoFormulas> {
  readonly columns?: readonly (string extends Names
    ? Names
    : Names extends ColumnName<R, Added & NoInfer<Computed>>
      ? Names
      : ColumnName<R, Added & NoInfer<Computed>>)[];
  readonly computed?: Computed;
}

/** The rows of a read of the columns `Names`, or of all. A table whose columns are unknown gives `Row`. */
export type Selected<R, Names extends string, Added = unknown, Computed = NoFormulas> = [keyof Computed] extends [never]
  ? Chosen<R, Names, Added>
  : string extends keyof Computed
    ? Row
    : Without<Chosen<R, Names, Added>, keyof Computed> & ComputedValues<R & Added, Computed>;

type Without<R, Names> = { [Key in keyof R as Key extends Names ? never : Key]: R[Key] };

type Chosen<R, Names extends string, Added> = Row extends R
  ? Row
  : [Names] extends [never]
    ? { [Key in keyof R]: R[Key] } & Added
    : string extends Names
      ? Partial<R> & Added & Row
      : { [Name in Names]: ValueAt<R & SystemColumns & Added, Name> } & Added & OpenLike<R>;

export interface Distance {
  _distance: number;
}

export interface Score {
  _score: number;
}

export interface Reranked extends Score {
  _relevance_score: number;
}

/** A side that did not find the row has null. */
export interface Fused {
  _distance: number | null;
  _score: number | null;
  _relevance_score: number;
}

/** Makes a signature that gives plain `Row`s unavailable where the columns are declared, so that it hides no mistake. */
export type IfOpen<R, Options> = IsOpen<R> extends true ? Options : never;

/** Tables of two different declared types are not interchangeable. Any other two are. */
export type Declared<R> = { [Key in keyof R as IsOpen<R> extends true ? never : Key]-?: R[Key] };
