import { NANOS_PER_DAY, parseTime, parseTimestamp } from '../temporal.js';
import { NANOS_PER_MILLI, nanosPerStepOf, whyTooFine } from '../temporal-types.js';
import { kindOf } from '../value-kind.js';
import { IntBuilder } from './number-builders.js';

abstract class TemporalBuilder extends IntBuilder {
  protected readonly nanosPerStep = nanosPerStepOf(this.type);

  protected storeNanos(nanos: bigint, given: unknown): void {
    if (nanos % this.nanosPerStep !== 0n) throw this.misfit(given, whyTooFine(this.type));
    this.storeInteger(nanos / this.nanosPerStep, given);
  }
}

/** Dates and timestamps. */
export class InstantBuilder extends TemporalBuilder {
  private readonly countsMillis = this.nanosPerStep === NANOS_PER_MILLI;

  protected override store(value: unknown): void {
    if (typeof value === 'string') {
      const nanos = parseTimestamp(value);
      if (nanos === undefined)
        throw this.misfit(value, "it is not an ISO date such as '2024-02-29' or '2024-02-29T12:30:00Z'");
      this.storeNanos(nanos, value);
    } else if (typeof value === 'bigint' || (typeof value === 'number' && this.countsMillis)) {
      // In any other unit, a number could be a count of that unit or the result of `Date.now()`.
      this.storeInteger(value, value);
    } else {
      this.storeDate(value);
    }
  }

  private storeDate(value: unknown): void {
    const millis = kindOf(value) === 'date' ? (value as Date).getTime() : Number.NaN;
    if (Number.isNaN(millis)) throw this.misfit(value, "give a Date, ISO text, or a bigint count of the type's unit");
    if (this.countsMillis) this.storeInteger(millis, value);
    else this.storeNanos(BigInt(millis) * NANOS_PER_MILLI, value);
  }
}

export class TimeBuilder extends TemporalBuilder {
  protected override store(value: unknown): void {
    const nanos = this.nanosOf(value);
    if (nanos === undefined) throw this.misfit(value, "give text such as '12:30:05', or a count of the type's unit");
    if (nanos < 0n || nanos >= NANOS_PER_DAY) throw this.misfit(value, 'it is not within a day');
    this.storeNanos(nanos, value);
  }

  private nanosOf(value: unknown): bigint | undefined {
    if (typeof value === 'string') return parseTime(value);
    const isCount = typeof value === 'bigint' || Number.isSafeInteger(value);
    return isCount ? BigInt(value as bigint | number) * this.nanosPerStep : undefined;
  }
}
