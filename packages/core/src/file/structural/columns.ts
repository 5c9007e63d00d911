import { DataType } from 'apache-arrow';
import { isPacked, type LanceField } from '../schema.js';

/** Other fields are stored only as the levels of their descendants' columns. */
export function hasOwnColumn(field: LanceField): boolean {
  return field.children.length === 0 || isPacked(field);
}

/** The field of each column, in the file's order. */
export function leafFields(fields: readonly LanceField[]): LanceField[] {
  return fields.flatMap((field) => (hasOwnColumn(field) ? [field] : leafFields(field.children)));
}

/** How many times a field that has children repeats their rows. */
export function dimensionOf(type: DataType): number {
  return DataType.isFixedSizeList(type) ? type.listSize : 1;
}
