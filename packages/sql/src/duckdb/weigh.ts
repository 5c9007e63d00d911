import { contextOf, estimateFilter } from '@pennon/core/internal';
import { holdsBlobs } from '../plan/narrow.js';
import type { Input } from '../plan/types.js';

/** An input as DuckDB will get it. */
export interface Weighed extends Input {
  /** How many rows DuckDB should expect. */
  readonly expectedRows: number;
  /** Its filter was taken off the scan. */
  readonly isFilteredLate?: boolean;
}

const GUESSED_ROWS = 100_000;
/** Also what DuckDB assumes of any filter that it applies itself. */
const GUESSED_SHARE = 0.2;
const LEAST_SAMPLED_ROWS = 100_000;
const MOST_PUSHED_SHARE = 0.15;
const WIDE_ROW_BYTES = 512;

/**
 * A filter that keeps many narrow rows of a local table spares no reading, and DuckDB applies it faster than a scan does.
 * So a sample decides where it runs.
 */
export async function weigh(input: Input, signal: AbortSignal | undefined): Promise<Weighed> {
  const { source, where, limit, rows = GUESSED_ROWS, bytes = Number.POSITIVE_INFINITY } = input;
  const expecting = (share: number): number => Math.ceil(rows * share);
  if (where === undefined || source.kind !== 'table') return { ...input, expectedRows: rows };
  const context = contextOf(source.table);
  if (limit !== undefined || rows < LEAST_SAMPLED_ROWS || context.log.files.root.store.remote)
    return { ...input, expectedRows: expecting(GUESSED_SHARE) };
  const { share } = await estimateFilter(context, { where, version: source.version, signal });
  const { fields } = await source.table.scan({ version: source.version, blobs: 'bytes', signal }).schema();
  if (share <= MOST_PUSHED_SHARE || bytes / rows > WIDE_ROW_BYTES || fields.some(holdsBlobs))
    return { ...input, expectedRows: expecting(share + 0.001) };
  return {
    ...input,
    where: undefined,
    applied: [],
    isFilteredLate: true,
    expectedRows: expecting(share / GUESSED_SHARE),
  };
}
