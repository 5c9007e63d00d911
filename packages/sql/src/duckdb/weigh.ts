import { contextOf, estimateFilter } from '@pennon/core/internal';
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
const MOST_PUSHED_SHARE = 0.75;
const MOST_UNPUSHED_BYTES = 16;

/**
 * DuckDB orders its joins by the rows that it expects, so a sample shows how much of a large local table passes its
 * filter. If most does, and it tests only a number or two, copying the rows that pass costs more than DuckDB's test.
 */
export async function weigh(input: Input, signal: AbortSignal | undefined): Promise<Weighed> {
  const { source, where, limit, rows = GUESSED_ROWS } = input;
  const expecting = (share: number): Weighed => ({ ...input, expectedRows: Math.ceil(rows * share) });
  if (where === undefined || source.kind !== 'table') return expecting(1);
  const context = contextOf(source.table);
  if (limit !== undefined || rows < LEAST_SAMPLED_ROWS || context.log.files.root.store.remote)
    return expecting(GUESSED_SHARE);
  const { share, bytesPerRow } = await estimateFilter(context, { where, version: source.version, signal });
  if (share <= MOST_PUSHED_SHARE || bytesPerRow > MOST_UNPUSHED_BYTES) return expecting(share + 0.001);
  return { ...expecting(share / GUESSED_SHARE), where: undefined, applied: [], isFilteredLate: true };
}
