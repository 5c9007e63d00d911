// DuckDB's SQL, with the Spark type that it stands for. Every piece has exactly the DuckDB type of `duckType`.
import { invalidInput } from '@pennon/core/adapter';
import type { SortKey } from '../../syntax/ast.js';
import { childTypes, holds, type SqlType, typeText } from '../../types/sql-type.js';

export interface Typed {
  /** It needs no parentheses around it. */
  readonly sql: string;
  readonly type: SqlType;
  /** A literal's value, as in the syntax tree. */
  readonly literal?: string | null;
  /** It is written as a literal, rather than worked out from some. */
  readonly isWritten?: boolean;
  /** Of a map whose keys and values are all string literals. */
  readonly entries?: Readonly<Record<string, string>>;
}

const NAMES: Partial<Record<SqlType['kind'], string>> = {
  void: 'BOOLEAN',
  string: 'VARCHAR',
  binary: 'BLOB',
  timestamp_ntz: 'TIMESTAMP',
  months: 'INT',
  duration: 'BIGINT',
};

/**
 * A timestamp is in UTC, and an interval is a count. A map is a list of entries, and the fields of a struct are `f0`,
 * `f1` and so on, so that no name of the user's reaches DuckDB.
 */
export function duckType(type: SqlType): string {
  const children = childTypes(type).map(duckType);
  if (type.kind === 'struct') return `STRUCT(${children.map((child, at) => `f${at} ${child}`).join(', ')})`;
  return children.length > 0 ? `${children[0]}[]` : (NAMES[type.kind] ?? typeText(type).toUpperCase());
}

/** For SQL whose values fit `type`, but whose DuckDB type may be another. */
export function typed(sql: string, type: SqlType): Typed {
  return { sql: `CAST(${sql} AS ${duckType(type)})`, type };
}

export function nullOf(type: SqlType): Typed {
  return { ...typed('NULL', type), literal: null };
}

export function textLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `decode(unhex('${Buffer.from(text).toString('hex')}'))` : quoted;
}

/** For a number, a boolean, an interval or a string. */
export function constant(value: string | number | bigint | boolean, type: SqlType): Typed {
  return { ...typed(textLiteral(String(value)), type), literal: String(value) };
}

export function structSql(fields: readonly string[]): string {
  return `struct_pack(${fields.map((field, at) => `f${at} := ${field}`).join(', ')})`;
}

export function fieldSql(struct: string, at: number): string {
  return `struct_extract(${struct}, 'f${at}')`;
}

export function raise(message: string): string {
  return `error(${textLiteral(message)})`;
}

export function isVolatile(sql: string): boolean {
  return /\b(random|uuid)\(\)|\bspark_seeded_/.test(sql);
}

/** The generated names of the columns, and of lambdas' parameters, that `sql` uses. */
export function columnsIn(sql: string): Set<string> {
  return new Set(sql.replace(/'[^']*'/g, '').match(/\b[cxiyj]\d+\b/g));
}

export function isConstant({ sql }: Typed): boolean {
  return !isVolatile(sql) && columnsIn(sql).size === 0;
}

export function requireConstant(value: Typed, what: string): Typed {
  if (!isConstant(value)) throw invalidInput(`${what} must be a constant`);
  return value;
}

/** Maps with the same entries are equal in any order. DuckDB has them as lists, so they are sorted first. */
export function withSortedMaps(sql: string, type: SqlType, depth = 0): string {
  if (!holds(type, 'map')) return sql;
  const children = childTypes(type);
  if (type.kind === 'struct') {
    const fields = children.map((child, at) => withSortedMaps(fieldSql(sql, at), child, depth + 1));
    return `CASE WHEN ${sql} IS NOT NULL THEN ${structSql(fields)} END`;
  }
  const items = `list_transform(${sql}, lambda m${depth}: ${withSortedMaps(`m${depth}`, children[0], depth + 1)})`;
  return type.kind === 'map' ? `list_sort(${items})` : items;
}

export function requireOrderable({ type }: Pick<Typed, 'type'>, where: string): void {
  if (holds(type, 'map'))
    throw invalidInput(`${where} cannot take a value of type ${typeText(type)}, since maps have no order`);
}

/** Spark sorts a null within an array or a struct first, and DuckDB last. So each goes behind a flag. */
export function sortable(sql: string, type: SqlType, depth = 0): string {
  const flagged = (item: string, itemType: SqlType): string[] => [
    `${item} IS NOT NULL`,
    sortable(item, itemType, depth + 1),
  ];
  if (type.kind === 'array')
    return `list_transform(${sql}, lambda s${depth}: ${structSql(flagged(`s${depth}`, type.element))})`;
  if (type.kind !== 'struct') return sql;
  return `CASE WHEN ${sql} IS NOT NULL THEN ${structSql(type.fields.flatMap((field, at) => flagged(fieldSql(sql, at), field.type)))} END`;
}

export function sortSql(value: Typed, { descending, nullsFirst }: Omit<SortKey, 'expr'>): string {
  requireOrderable(value, 'ORDER BY');
  return `${sortable(value.sql, value.type)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

/** Sizes multiply where a function repeats an argument. Past this one, it is computed once and named instead. */
const LONGEST_REPEATED = 2000;

/** Lets `build` use each argument several times. */
export function share(args: readonly Typed[], build: (...sql: string[]) => string): string {
  if (args.every(({ sql }) => sql.length <= LONGEST_REPEATED && !isVolatile(sql)))
    return build(...args.map(({ sql }) => sql));
  const names = args.map((arg, at) => (arg.literal === undefined ? fieldSql('shared', at) : arg.sql));
  const body = build(...names);
  if (args.every((arg, at) => arg.literal !== undefined || body.split(names[at]).length <= 2))
    return build(...args.map(({ sql }) => sql));
  return computedFirst(args, () => body);
}

/** `build` sees only the values of the arguments, whatever it takes to compute them. */
export function computedFirst(args: readonly Typed[], build: (...sql: string[]) => string, name = 'shared'): string {
  const body = build(...args.map((_, at) => fieldSql(name, at)));
  return `list_transform([${structSql(args.map(({ sql }) => sql))}], lambda ${name}: ${body})[1]`;
}
