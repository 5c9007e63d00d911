import { type Field, type Float, type Int, Precision } from 'apache-arrow';
import { HALF_OVERFLOW, halfToNumber, numberToHalf } from '../half-float.js';
import { type NumberArray, safeRangeOf, storeInt64 } from '../numbers.js';
import type { BuildState } from './builder.js';
import { FixedWidthBuilder } from './fixed-builders.js';

/** The smallest magnitudes that round to infinity, by `Precision`. */
export const FLOAT_OVERFLOW: readonly number[] = [HALF_OVERFLOW, 2 ** 128 - 2 ** 103, Number.POSITIVE_INFINITY];

/** Also the base of the temporal types, which store integers. */
export class IntBuilder extends FixedWidthBuilder {
  private values: NumberArray = new Int32Array(0);
  private longs = new BigInt64Array(0);
  private readonly isSigned: boolean;
  private readonly min: number;
  private readonly max: number;

  constructor(field: Field, path: string, state: BuildState) {
    super(field, path, state);
    this.isSigned = (field.type as Int).isSigned !== false;
    [this.min, this.max] = safeRangeOf({ isSigned: this.isSigned, bitWidth: (this.width * 8) as Int['bitWidth'] });
  }

  protected bind(buffer: ArrayBuffer): void {
    this.values = this.width === 8 ? new Int32Array(buffer) : new this.type.ArrayType(buffer);
    if (this.width === 8) this.longs = new BigInt64Array(buffer);
  }

  protected store(value: unknown): void {
    if (typeof value !== 'number' && typeof value !== 'bigint') throw this.misfit(value, 'give a number or a bigint');
    this.storeInteger(value, value);
  }

  /** `given` is the caller's value, for messages. */
  protected storeInteger(integer: number | bigint, given: unknown): void {
    this.use(this.width);
    if (typeof integer === 'bigint' && this.width === 8) {
      const wrapped = this.isSigned ? BigInt.asIntN(64, integer) : BigInt.asUintN(64, integer);
      if (wrapped !== integer) throw this.misfit(given, 'it is out of range');
      this.longs[this.length] = integer;
      return;
    }
    const value = Number(integer);
    if (!(value >= this.min && value <= this.max && Number.isInteger(value)))
      throw this.misfit(given, this.whyNot(value));
    if (this.width === 8) storeInt64(this.values as Int32Array, this.length, value);
    else this.values[this.length] = value;
  }

  private whyNot(value: number): string {
    if (!Number.isInteger(value)) return 'it is not a whole number';
    const isUnsafe = this.width === 8 && !Number.isSafeInteger(value);
    return isUnsafe ? 'a number that large is not exact, so give a bigint' : 'it is out of range';
  }
}

export class FloatBuilder extends FixedWidthBuilder {
  private values: NumberArray = new Float64Array(0);
  private readonly precision = (this.type as Float).precision;
  private readonly overflow = FLOAT_OVERFLOW[this.precision];

  override appendItems(items: ArrayLike<unknown>): void {
    const count = items.length;
    this.reserve(count * this.width);
    if (!this.copyNumbers(items)) {
      super.appendItems(items);
      return;
    }
    this.use(count * this.width);
    this.length += count;
  }

  protected bind(buffer: ArrayBuffer): void {
    this.values = new this.type.ArrayType(buffer);
  }

  protected store(value: unknown): void {
    const number = typeof value === 'number' ? value : this.exactNumber(value);
    if (Math.abs(number) >= this.overflow && Number.isFinite(number)) throw this.misfit(value, 'it is out of range');
    this.use(this.width);
    this.values[this.length] = this.precision === Precision.HALF ? numberToHalf(number) : number;
  }

  protected override storeBlank(): void {
    super.storeBlank();
    // A bulk copy that gave up may have left a number here.
    this.values[this.length] = 0;
  }

  /** The fast path of vectors. Gives up when an item needs a closer look. */
  private copyNumbers(items: ArrayLike<unknown>): boolean {
    const { values, length: start, overflow } = this;
    if (this.precision === Precision.HALF) return copyAsHalves(items, values, start);
    if (items instanceof Float32Array || (items instanceof Float64Array && this.precision === Precision.DOUBLE)) {
      values.set(items, start);
      return true;
    }
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (typeof item !== 'number' || Math.abs(item) >= overflow) return false;
      values[start + i] = item;
    }
    return true;
  }

  private exactNumber(value: unknown): number {
    if (typeof value !== 'bigint') throw this.misfit(value, 'give a number');
    const rounded = roundToPrecision(Number(value), this.precision);
    if (!Number.isFinite(rounded) || BigInt(rounded) !== value) throw this.misfit(value, 'it would be rounded');
    return rounded;
  }
}

function copyAsHalves(items: ArrayLike<unknown>, halves: NumberArray, start: number): boolean {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item !== 'number' || Math.abs(item) >= HALF_OVERFLOW) return false;
    halves[start + i] = numberToHalf(item);
  }
  return true;
}

export function roundToPrecision(value: number, precision: Precision): number {
  if (precision === Precision.DOUBLE) return value;
  return precision === Precision.SINGLE ? Math.fround(value) : halfToNumber(numberToHalf(value));
}
