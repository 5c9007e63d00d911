import { isJsonObject } from '../values/json.js';

/** As each column starts in what pandas' `to_json` writes by default: `{"id":{"0":1,"1":2},"name":{"0":"a","1":"b"}}`. */
export const STARTS_AS_COLUMN = /^\{\s*"\d+"\s*:/;

const ROWS_IN_BLOCK = 1024;

/** The rows of such an object, a block at a time. Undefined unless all its columns have the same whole numbers for keys. */
export function rowsOfColumns(value: unknown): Iterable<Record<string, unknown>[]> | undefined {
  const columns = Object.entries(isJsonObject(value) ? value : {}) as [string, Record<string, unknown>][];
  if (columns.length === 0 || !columns.every(([, cells]) => isJsonObject(cells))) return undefined;
  const labels = Object.keys(columns[0][1]);
  const hasLabels = (cells: object): boolean =>
    Object.keys(cells).length === labels.length && labels.every((label) => Object.hasOwn(cells, label));
  if (!labels.every((label) => /^\d{1,15}$/.test(label)) || !columns.every(([, cells]) => hasLabels(cells)))
    return undefined;
  // Labels that do not just count the rows are data.
  const isCounted = labels.every((label, row) => label === String(row));
  let index = 'index';
  while (Object.hasOwn(value as object, index)) index += '_';
  const rowAt = (label: string): Record<string, unknown> =>
    Object.fromEntries([
      ...(isCounted ? [] : [[index, Number(label)]]),
      ...columns.map(([name, cells]) => [name, cells[label]]),
    ]);
  return (function* () {
    for (let start = 0; start < labels.length; start += ROWS_IN_BLOCK)
      yield labels.slice(start, start + ROWS_IN_BLOCK).map(rowAt);
  })();
}
