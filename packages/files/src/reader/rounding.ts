import { decimalReader, formatDecimal, halfToNumber, typeName } from '@pennon/core/internal/arrow';
import { type Data, DataType, Precision } from 'apache-arrow';

/** A cast refuses what it cannot keep, but it rounds to a float and takes a time to be in UTC. This tells of the first such value. */
export function changeBy(given: Data, cast: Data): string | undefined {
  const [from, to] = [given.type, cast.type];
  // A vector's width was chosen for the sake of size.
  if (given === cast || given.nullCount === given.length || DataType.isFixedSizeList(to)) return undefined;
  if (DataType.isTimestamp(from) && DataType.isTimestamp(to) && !from.timezone !== !to.timezone)
    return `its times have ${from.timezone ? 'a zone, and are stored as the time in UTC' : 'no zone, and are taken to be in UTC'}`;
  for (const [at, child] of given.children.entries()) {
    const place = DataType.isStruct(to) ? to.children.findIndex(({ name }) => name === from.children[at].name) : at;
    const change = cast.children[place] && changeBy(child, cast.children[place]);
    if (change) return change;
  }
  if (!DataType.isFloat(to) || !(DataType.isDecimal(from) || (DataType.isFloat(from) && from.precision > to.precision)))
    return undefined;
  const unscaled = DataType.isDecimal(from) && decimalReader(given);
  for (let row = 0; row < given.length; row++) {
    if (!given.getValid(row)) continue;
    const stored: number = to.precision === Precision.HALF ? halfToNumber(cast.values[row]) : cast.values[row];
    const value: string | number =
      unscaled && DataType.isDecimal(from) ? formatDecimal(unscaled(row), from.scale) : given.values[row];
    const isKept =
      typeof value === 'number'
        ? Object.is(value, stored)
        : stored === Number(value) && value.replace(/^[-0.]+|\.|[.0]+$/g, '').length <= 15;
    if (!isKept)
      return `${value} is rounded to ${stored}, as ${typeName(to)} has it${unscaled ? '' : '. --merge-schema widens the column'}`;
  }
  return undefined;
}
