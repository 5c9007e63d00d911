import {
  Bool,
  type DataType,
  DateDay,
  Decimal,
  Field,
  Float64,
  Int64,
  List,
  Struct,
  Timestamp,
  TimeUnit,
  Utf8,
} from 'apache-arrow';
import type { NumberRange } from './number-profile.js';
import type { Kind, Shape } from './shape.js';

const MOST_DECIMAL_DIGITS = 38;
/** With more whole digits than this, a float32 loses whole units. */
export const FLOAT32_DIGITS = 7;

/**
 * The plainest type that holds every value unchanged, from the shapes that one column has in each file.
 * A place with no value at all is `whenEmpty`.
 */
export function inferType(all: readonly Shape[], whenEmpty: DataType = new Utf8()): DataType {
  const shapes = all.filter((shape) => shape.kind !== 'empty');
  if (all.every(({ kind, hasStrings, marker }) => kind === 'empty' && !hasStrings && !marker)) return whenEmpty;
  const kind: Kind | undefined = shapes[0]?.kind;
  if (shapes.some((shape) => shape.kind !== kind)) return new Utf8();
  // Dates are the one type that JSON can only spell as strings.
  if (kind !== 'date' && all.some((shape) => shape.hasStrings)) return new Utf8();
  if (kind === 'number') return numberType(all) ?? new Utf8();
  if (kind === 'date') return dateType(shapes) ?? new Utf8();
  if (kind === 'list')
    return new List(
      new Field(
        'item',
        inferType(
          shapes.flatMap(({ item }) => item ?? []),
          whenEmpty,
        ),
        true,
      ),
    );
  if (kind === 'struct') return structType(shapes, whenEmpty) ?? new Utf8();
  return shapes.some((shape) => shape.isClearlyBoolean) ? new Bool() : new Utf8();
}

export function numberRangesOf(shapes: readonly Shape[]): NumberRange[] {
  return shapes.flatMap(({ numbers, decimal }) => (decimal === '.' ? numbers.point : numbers.comma) ?? []);
}

function numberType(shapes: readonly Shape[]): DataType | undefined {
  const ranges = numberRangesOf(shapes);
  const hasNonFinite = shapes.some((shape) => shape.hasNonFinite);
  if (shapes.some(({ numbers }) => numbers.code)) return undefined;
  if (!hasNonFinite && !ranges.some((range) => range.certain)) return undefined;
  const fractional = hasNonFinite || ranges.some((range) => range.fractional);
  if (!fractional && ranges.every((range) => range.fitsInt64)) return new Int64();
  if (ranges.every((range) => range.fitsDouble)) return new Float64();
  return hasNonFinite ? undefined : decimalType(ranges);
}

function decimalType(ranges: readonly NumberRange[]): DataType | undefined {
  const scale = ranges.reduce((most, range) => Math.max(most, range.scale), 0);
  const wholeDigits = ranges.reduce((most, range) => Math.max(most, range.wholeDigits), 0);
  return wholeDigits + scale <= MOST_DECIMAL_DIGITS ? new Decimal(scale, MOST_DECIMAL_DIGITS, 128) : undefined;
}

function dateType(shapes: readonly Shape[]): DataType | undefined {
  const dates = shapes.map((shape) => shape.dates);
  if (!dates.some(({ hasTimes }) => hasTimes)) return new DateDay();
  const zoned = dates.some(({ hasZoned }) => hasZoned);
  const nanos = dates.some(({ needsNanos }) => needsNanos);
  if (zoned && dates.some(({ hasUnzoned }) => hasUnzoned)) return undefined;
  if (nanos && !dates.every(({ fitsNanos }) => fitsNanos)) return undefined;
  return new Timestamp(nanos ? TimeUnit.NANOSECOND : TimeUnit.MICROSECOND, zoned ? 'UTC' : undefined);
}

function structType(shapes: readonly Shape[], whenEmpty: DataType): DataType | undefined {
  const names = new Set(shapes.flatMap(({ fields }) => [...fields.keys()]));
  if (names.size === 0 || names.has('')) return undefined;
  const fieldOf = (name: string): Field =>
    new Field(
      name,
      inferType(
        shapes.flatMap(({ fields }) => fields.get(name) ?? []),
        whenEmpty,
      ),
      true,
    );
  return new Struct([...names].map(fieldOf));
}
