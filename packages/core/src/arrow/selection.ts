import { PennonError } from '../errors.js';

/** Below this average length, a bulk copy for each run costs more than it saves. */
const MIN_AVERAGE_RUN = 24;

/** Chosen rows, in the form that is faster to copy: one by one, or as pairs of start and end. */
export type Selection =
  | { readonly length: number; readonly indices: Uint32Array; readonly runs?: undefined }
  | { readonly length: number; readonly runs: Uint32Array; readonly indices?: undefined };

export function selectIndices(indices: Uint32Array, rowCount: number): Selection {
  const { length } = indices;
  let runCount = 0;
  let next = -1;
  for (let i = 0; i < length; i++) {
    const index = indices[i];
    if (index >= rowCount) throw new PennonError('Internal', `Row ${index} is outside a column of ${rowCount} rows`);
    runCount += Number(index !== next);
    next = index + 1;
  }
  if (runCount > 1 && length < runCount * MIN_AVERAGE_RUN) return { length, indices };

  const runs = new Uint32Array(runCount * 2);
  for (let i = 0, run = 0; i < length; run += 2) {
    runs[run] = indices[i++];
    while (i < length && indices[i] === indices[i - 1] + 1) i++;
    runs[run + 1] = indices[i - 1] + 1;
  }
  return { length, runs };
}

/** The items of the chosen lists. `itemStart` gives the first item of a row, and of the row after the last. */
export function selectItems(rows: Selection, itemStart: (row: number) => number): Selection {
  const runs = new Uint32Array(rows.runs ? rows.runs.length : rows.length * 2);
  let length = 0;
  for (let run = 0; run < runs.length; run += 2) {
    runs[run] = itemStart(rows.runs ? rows.runs[run] : rows.indices[run >> 1]);
    runs[run + 1] = itemStart(rows.runs ? rows.runs[run + 1] : rows.indices[run >> 1] + 1);
    length += runs[run + 1] - runs[run];
  }
  if (runs.length <= 2 || length * 2 >= runs.length * MIN_AVERAGE_RUN) return { length, runs };

  const indices = new Uint32Array(length);
  for (let run = 0, at = 0; run < runs.length; run += 2) {
    for (let index = runs[run]; index < runs[run + 1]; index++) indices[at++] = index;
  }
  return { length, indices };
}

export function selectsAll(selection: Selection, rowCount: number): boolean {
  return selection.length === rowCount && selection.runs !== undefined && selection.runs.length <= 2;
}
