import { invalidInput } from '@pennon/core/adapter';
import { type ColumnBatch, castData, RefusedValue } from '@pennon/core/internal/arrow';
import { type InputFile, notify, quoted } from '../input-file.js';
import type { WantedColumn } from './file-reader.js';
import { changeBy } from './rounding.js';

/** Casts the wanted columns of a file that declares its types. Such a file has no lines, so messages count its rows. */
export async function* castBatches(
  file: InputFile,
  batches: AsyncIterable<ColumnBatch>,
  wanted: readonly WantedColumn[],
): AsyncGenerator<ColumnBatch> {
  let firstRow = 0;
  const untold = new Set(wanted.flatMap(({ field }, at) => (file.options.type?.[field.name] ? [] : at)));
  try {
    for await (const { length, columns } of batches) {
      const cast = wanted.map(({ field }, at) => castData(columns[at], field.type, { column: field.name, firstRow }));
      for (const at of untold) {
        const change = changeBy(columns[at], cast[at]);
        if (change && untold.delete(at)) notify(file, { column: wanted[at].field.name }, change);
      }
      yield { length, columns: cast };
      firstRow += length;
    }
  } catch (error) {
    if (!(error instanceof RefusedValue)) throw error;
    throw invalidInput(`${file.name}, row ${error.row + 1}, column ${quoted(error.column)}: ${error.reason}`);
  }
}
