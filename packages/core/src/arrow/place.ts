import { PennonError } from '../errors.js';

/** Where a column's first value is in the caller's input. Rows count from 0. */
export interface ColumnPlace {
  readonly column: string;
  readonly firstRow: number;
}

/** A column or a part of one, with the input row that each of its values belongs to. */
export interface Place {
  readonly column: string;
  rowOf(index: number): number;
}

/** One value that does not fit its column. The parts are kept for callers that know rows by other names. */
export class RefusedValue extends PennonError {
  constructor(
    readonly column: string,
    readonly row: number,
    readonly reason: string,
  ) {
    super('InvalidInput', `Column '${column}', row ${row}: ${reason}`);
  }
}

export function refuseAt(place: Place, index: number, reason: string): RefusedValue {
  return new RefusedValue(place.column, place.rowOf(index), reason);
}

export function columnPlace({ column, firstRow }: ColumnPlace): Place {
  return { column, rowOf: (index) => firstRow + index };
}

export function memberPath(parent: string, name: string): string {
  return parent === '' ? name : `${parent}.${name}`;
}

export function memberPlace(parent: Place, name: string): Place {
  return { column: memberPath(parent.column, name), rowOf: parent.rowOf };
}

/** The items of `length` lists. `itemStart` gives the first item of each list. */
export function itemPlace(parent: Place, length: number, itemStart: (list: number) => number): Place {
  const rowOf = (item: number): number => {
    let list = 0;
    while (list + 1 < length && itemStart(list + 1) <= item) list++;
    return parent.rowOf(list);
  };
  return { column: `${parent.column}[]`, rowOf };
}
