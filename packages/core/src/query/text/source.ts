import { type Data, Field, Float32 } from 'apache-arrow';
import { bytesOf, type ColumnBatch, fixedWidthData } from '../../arrow/data.js';
import { sliceData } from '../../arrow/slice.js';
import type { TableFiles } from '../../commit/table-files.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { FEW_ROWS, takePositions } from '../../read/take.js';
import { QUERY_OPTION_NAMES } from '../plan.js';
import type { FoundRows, RowRequest, RowSource } from '../row-source.js';
import { explainText } from './plan.js';
import { TEXT_OPTION_NAMES, textSearchOf } from './query.js';
import { findMatches } from './run.js';
import type { TextSearchOptions } from './types.js';

export const SCORE: Field = new Field('_score', new Float32(), true);
const OPTION_NAMES = [...QUERY_OPTION_NAMES, ...TEXT_OPTION_NAMES];
const ROWS_AT_ONCE = 2048;

/** Rows in the order that they are given in, with the source's own columns for them. */
export interface RankedRows {
  readonly positions: Float64Array;
  readonly own: readonly Data[];
}

export function textSource(options: TextSearchOptions): RowSource {
  refuseUnknownKeys(options, OPTION_NAMES, 'text search option');
  return {
    ownFields: [SCORE],
    find(files, request) {
      const search = textSearchOf(request.snapshot, options, request.filter);
      const rank = async (): Promise<RankedRows> => {
        const { positions, scores } = await findMatches(files, search);
        return { positions, own: [scoreColumn(scores)] };
      };
      return { ...rankedRows(files, request, search.count, rank), explain: () => explainText(files, search) };
    },
  };
}

export function scoreColumn(scores: Float32Array, validity?: Uint8Array): Data {
  return fixedWidthData(SCORE.type, scores.length, bytesOf(scores), validity);
}

/** `rank` gives at most `count` rows. */
export function rankedRows(
  files: TableFiles,
  { snapshot, columns, offset = 0, limit = Number.POSITIVE_INFINITY }: RowRequest,
  count: number,
  rank: () => Promise<RankedRows>,
): Omit<FoundRows, 'explain'> {
  const read = async ({ positions, own }: RankedRows, from: number, most: number): Promise<ColumnBatch> => {
    const end = Math.min(positions.length, offset + limit, from + most);
    const start = Math.min(from, end);
    const { length, columns: stored } = await takePositions(files, snapshot, columns, positions.subarray(start, end));
    return { length, columns: [...stored, ...own.map((column) => sliceData(column, start, end))] };
  };
  return {
    few: count <= FEW_ROWS ? async () => read(await rank(), offset, count) : undefined,
    async *batches() {
      const ranked = await rank();
      for (let start = offset; start < Math.min(ranked.positions.length, offset + limit); start += ROWS_AT_ONCE)
        yield await read(ranked, start, ROWS_AT_ONCE);
    },
    reportsProgress: true,
  };
}
