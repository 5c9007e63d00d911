import type { DataType } from 'apache-arrow';
import { againstZero, orderingOf } from './compare.js';
import { type ColumnKernel, making, running, UNCHANGED } from './frame.js';
import { listsOf } from './load.js';
import { nullWhere } from './logic.js';

export const MAKE_LIST: ColumnKernel = (frame, ...items) => listsOf(frame, items);
export const LIST_LENGTH: ColumnKernel = running('exprSpanLength', 3);
export const LIST_ITEM: ColumnKernel = running('exprItem');

export const ZERO_AS_NULL: ColumnKernel = (frame, slots) => nullWhere(frame, againstZero('=')(frame, slots), slots);

export function fieldAt(index: number): ColumnKernel {
  return (frame, structs) => LIST_ITEM(frame, structs, frame.exact(index + 1));
}

export function mapPartAt(part: 0 | 1): ColumnKernel {
  return making('exprFieldOfItems', part);
}

/** From 1, or 0 where the list does not have the value. */
export function findingItem(item: DataType, wanted: DataType): ColumnKernel | undefined {
  const ordering = orderingOf(item, wanted);
  if (ordering?.left !== UNCHANGED) return undefined;
  return (frame, lists, values) =>
    frame.run('exprItemPosition', [lists, ordering.right(frame, values)], ordering.order);
}

export function findingMapValue(key: DataType, wanted: DataType): ColumnKernel | undefined {
  const [find, keysOf, valuesOf] = [findingItem(key, wanted), mapPartAt(0), mapPartAt(1)];
  return (
    find && ((frame, maps, keys) => LIST_ITEM(frame, valuesOf(frame, maps), find(frame, keysOf(frame, maps), keys)))
  );
}

export function overlapping(item: DataType, wanted: DataType, every: boolean): ColumnKernel | undefined {
  const ordering = orderingOf(item, wanted);
  if (ordering?.left !== UNCHANGED || ordering.right !== UNCHANGED) return undefined;
  return running('exprOverlap', ordering.order, every);
}

/** The greatest item, or with a negative `sign` the least. */
export function findingExtreme(item: DataType, sign: number): ColumnKernel | undefined {
  const ordering = orderingOf(item, item);
  return ordering && running('exprExtreme', ordering.order, sign);
}
