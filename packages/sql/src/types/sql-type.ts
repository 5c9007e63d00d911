// Spark's data types. This file imports nothing, since DuckDB's process loads it too.

export type IntegerKind = 'tinyint' | 'smallint' | 'int' | 'bigint';
type PlainKind = 'void' | 'boolean' | 'float' | 'double' | 'string' | 'binary' | 'date' | 'timestamp' | 'timestamp_ntz';

export const INTERVAL_UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'] as const;
export type IntervalUnit = (typeof INTERVAL_UNITS)[number];

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

/** `months` is Spark's year-month interval. `duration` is its day-time interval, in microseconds. */
export interface IntervalType {
  readonly kind: 'months' | 'duration';
  readonly from: IntervalUnit;
  readonly to: IntervalUnit;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: SqlType;
}

export interface MapType {
  readonly kind: 'map';
  readonly key: SqlType;
  readonly value: SqlType;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly SqlField[];
}

export interface SqlField {
  readonly name: string;
  readonly type: SqlType;
  /** Only a table's definition says these. */
  readonly notNull?: boolean;
  readonly comment?: string;
  /** How a string was declared, such as `varchar(20)`. It is shown, and not enforced. */
  readonly declared?: string;
}

export type SqlType =
  { readonly kind: PlainKind | IntegerKind } | DecimalType | IntervalType | ArrayType | MapType | StructType;

export const VOID: SqlType = { kind: 'void' };
export const BOOLEAN: SqlType = { kind: 'boolean' };
export const TINYINT: SqlType = { kind: 'tinyint' };
export const SMALLINT: SqlType = { kind: 'smallint' };
export const INT: SqlType = { kind: 'int' };
export const BIGINT: SqlType = { kind: 'bigint' };
export const FLOAT: SqlType = { kind: 'float' };
export const DOUBLE: SqlType = { kind: 'double' };
export const STRING: SqlType = { kind: 'string' };
export const BINARY: SqlType = { kind: 'binary' };
export const DATE: SqlType = { kind: 'date' };
export const TIMESTAMP: SqlType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: SqlType = { kind: 'timestamp_ntz' };
export const DURATION: IntervalType = { kind: 'duration', from: 'day', to: 'second' };
export const MONTHS: IntervalType = { kind: 'months', from: 'year', to: 'month' };

export const MAX_PRECISION = 38;
export const INTEGER_BITS: Readonly<Record<IntegerKind, number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision: Math.min(precision, MAX_PRECISION), scale: Math.min(scale, MAX_PRECISION) };
}

export function arrayOf(element: SqlType): ArrayType {
  return { kind: 'array', element };
}

export function mapOf(key: SqlType, value: SqlType): MapType {
  return { kind: 'map', key, value };
}

export function structOf(fields: readonly SqlField[]): StructType {
  return { kind: 'struct', fields };
}

export function entryOf({ key, value }: MapType): StructType {
  return structOf([
    { name: 'key', type: key },
    { name: 'value', type: value },
  ]);
}

/** A map's one child is its entry. */
export function childTypes(type: SqlType): SqlType[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [entryOf(type)];
  return type.kind === 'struct' ? type.fields.map((field) => field.type) : [];
}

export function holds(type: SqlType, ...kinds: SqlType['kind'][]): boolean {
  return kinds.includes(type.kind) || childTypes(type).some((child) => holds(child, ...kinds));
}

export function isInteger(type: SqlType): type is { kind: IntegerKind } {
  return Object.hasOwn(INTEGER_BITS, type.kind);
}

export function isFloating({ kind }: SqlType): boolean {
  return kind === 'float' || kind === 'double';
}

export function isNumeric(type: SqlType): boolean {
  return isInteger(type) || isFloating(type) || type.kind === 'decimal';
}

export function isTimestamp({ kind }: SqlType): boolean {
  return kind === 'timestamp' || kind === 'timestamp_ntz';
}

export function isDatetime(type: SqlType): boolean {
  return type.kind === 'date' || isTimestamp(type);
}

export function isInterval(type: SqlType): type is IntervalType {
  return type.kind === 'months' || type.kind === 'duration';
}

export function isNested(type: SqlType): type is ArrayType | MapType | StructType {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct';
}

/** As Spark prints it. With `quote` set to `quoteName`, the text can be parsed again. */
export function typeText(type: SqlType, quote: (name: string) => string = String): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'months':
    case 'duration':
      return `interval ${type.from}${type.from === type.to ? '' : ` to ${type.to}`}`;
    case 'array':
      return `array<${typeText(type.element, quote)}>`;
    case 'map':
      return `map<${typeText(type.key, quote)},${typeText(type.value, quote)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${quote(field.name)}:${typeText(field.type, quote)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

/** The names of struct fields do not count. */
export function sameShape(a: SqlType, b: SqlType): boolean {
  return a === b || (a.kind === b.kind && typeText(a, () => '') === typeText(b, () => ''));
}

export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}
