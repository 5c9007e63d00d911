import type { DateOrder } from '../options.js';
import { daysOf, readDate, type WrittenDate } from './dates.js';
import type { Example } from './number-profile.js';

/** 64 bits of nanoseconds reach this far from 1970. */
const NANOSECOND_DAYS = 106_750;

/** Follows the orders in which a column's dates can be read, and what it takes to hold them. */
export class DateProfile {
  orders: readonly DateOrder[];
  /** The first value like `03/04/2020`, on which the orders differ. */
  unclear: Example | undefined;
  /** The first value like `3/14/20`. */
  shortYear: Example | undefined;
  hasTimes = false;
  hasZoned = false;
  hasUnzoned = false;
  needsNanos = false;
  fitsNanos = true;

  constructor(order: DateOrder | undefined) {
    this.orders = order ? [order] : ['dmy', 'mdy'];
  }

  /** False, with nothing changed, if `text` is no date in any order that is left. */
  add(text: string, line: number): boolean {
    const date = readDate(text);
    const days = date && (date.order ? daysOf(date, date.order) : this.narrowOrders(date, { text, line }));
    if (!date || days === undefined) return false;
    const { clock } = date;
    if (date.shortYear) this.shortYear ??= { text, line };
    if (clock?.offsetMinutes === undefined) this.hasUnzoned = true;
    else this.hasZoned = true;
    if (clock) this.hasTimes = true;
    if (clock && clock.nanos % 1000 !== 0) this.needsNanos = true;
    if (Math.abs(days) > NANOSECOND_DAYS) this.fitsNanos = false;
    return true;
  }

  private narrowOrders(date: WrittenDate, example: Example): number | undefined {
    const orders = this.orders.filter((order) => daysOf(date, order) !== undefined);
    if (orders.length === 0) return undefined;
    this.orders = orders;
    if (!date.dotted && date.parts[0] !== date.parts[1]) this.unclear ??= example;
    return daysOf(date, orders[0]);
  }
}
