// Row arithmetic over pages or row groups. `bounds` holds the first row of each, and then the row count.
import { corrupt } from '../errors.js';
import type { Range } from '../store/object-store.js';

/** Some rows of one page, counted from its first. */
export interface PageRows {
  readonly page: number;
  readonly rows: readonly Range[];
}

export function boundsOf(lengths: readonly number[]): number[] {
  const bounds = [0];
  for (const length of lengths) bounds.push(bounds[bounds.length - 1] + length);
  return bounds;
}

/** `rows` must ascend. */
export function rowsByPage(bounds: readonly number[], rows: readonly Range[]): PageRows[] {
  const pages: { page: number; rows: Range[] }[] = [];
  const rowCount = bounds[bounds.length - 1];
  for (const { start, end } of rows) {
    if (end > rowCount) throw corrupt(`A column of ${rowCount} rows has no row ${end - 1}`);
    for (let at = start; at < end; ) {
      const page = pageOf(bounds, at);
      const stop = Math.min(end, bounds[page + 1]);
      if (pages.at(-1)?.page !== page) pages.push({ page, rows: [] });
      pages[pages.length - 1].rows.push({ start: at - bounds[page], end: stop - bounds[page] });
      at = stop;
    }
  }
  return pages;
}

/** The last page that starts at or before `row`, which passes over empty ones. */
function pageOf(bounds: readonly number[], row: number): number {
  let low = 0;
  for (let high = bounds.length - 1; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (bounds[middle] <= row) low = middle;
    else high = middle;
  }
  return low;
}

export function totalLength(ranges: readonly Range[]): number {
  let total = 0;
  for (const { start, end } of ranges) total += end - start;
  return total;
}

export function scaleRows(rows: readonly Range[], factor: number): Range[] {
  return rows.map(({ start, end }) => ({ start: start * factor, end: end * factor }));
}

/** Adds a range to ascending ones, so that none is empty and no two touch. */
export function pushRange(ranges: Range[], start: number, end: number): void {
  if (start === end) return;
  const last = ranges.at(-1);
  if (last?.end === start) ranges[ranges.length - 1] = { start: last.start, end };
  else ranges.push({ start, end });
}

/** The part of each page's amount that falls to `rows`, if it is spread evenly. */
export function shareOfPages(bounds: readonly number[], rows: Range, amountOf: (page: number) => number): number {
  return rowsByPage(bounds, [rows]).reduce(
    (sum, { page, rows: some }) => sum + (amountOf(page) * totalLength(some)) / (bounds[page + 1] - bounds[page]),
    0,
  );
}
