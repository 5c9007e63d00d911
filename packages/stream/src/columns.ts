import { PennonError } from '@pennon/core';
import { nearestName } from '@pennon/core/internal';
import type { Schema } from 'apache-arrow';

/** Finds the column that an option names, in any case. */
export function columnIndex({ fields }: Schema, column: string, option: string): number {
  const names = fields.map(({ name }) => name);
  const at = names.includes(column)
    ? names.indexOf(column)
    : names.findIndex((name) => name.toLowerCase() === column.toLowerCase());
  if (at !== -1) return at;
  const nearest = nearestName(column, names);
  const remedy = nearest === undefined ? `There are ${names.join(', ')}` : `Did you mean '${nearest}'?`;
  throw new PennonError('TableColumnNotFound', `${option} names '${column}', which is no column. ${remedy}`);
}
