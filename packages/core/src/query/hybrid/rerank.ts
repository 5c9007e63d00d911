import { type Field, Schema, Vector } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { toArrowTable } from '../../arrow/record-batch.js';
import { sliceData } from '../../arrow/slice.js';
import type { TableFiles } from '../../commit/table-files.js';
import { invalidInput } from '../../errors.js';
import { untilAborted } from '../../exec/abort.js';
import type { MemoryHold } from '../../exec/memory.js';
import { project } from '../../read/columns.js';
import { takePositions } from '../../read/take.js';
import { wordsOf } from '../text/clauses.js';
import type { TextSearch } from '../text/query.js';
import type { RankedRows } from '../text/source.js';
import type { Reranker } from './types.js';

const ROWS_AT_ONCE = 256;

export function checkedReranker(reranker: Reranker | undefined): Reranker | undefined {
  if (reranker === undefined || typeof reranker?.rerank === 'function') return reranker;
  throw invalidInput("'reranker' must be an object with a method 'rerank'");
}

/** A score for each candidate. `ownFields` are those of their own columns. */
export async function rerank(
  files: TableFiles,
  { snapshot, clause, columns: searched, signal }: TextSearch,
  reranker: Reranker,
  { positions, own }: RankedRows,
  ownFields: readonly Field[],
  hold: MemoryHold,
): Promise<ArrayLike<number>> {
  if (positions.length === 0) return [];
  const asked = reranker.columns?.length ? project(snapshot.schema, reranker.columns).columns : [];
  const yielder = files.work.yielder(signal);
  const [texts, batches]: [string[], ColumnBatch[]] = [[], []];
  for (let start = 0; start < positions.length; start += ROWS_AT_ONCE) {
    const end = Math.min(positions.length, start + ROWS_AT_ONCE);
    const batch = await takePositions(files, snapshot, [...searched, ...asked], positions.subarray(start, end));
    hold.grow(2 * batchByteSize(batch));
    const values = batch.columns.slice(0, searched.length).map((column) => new Vector([column]));
    for (let row = 0; row < batch.length; row++)
      texts.push(values.flatMap((each) => linesOf(each.get(row))).join('\n'));
    const scores = own.map((column) => sliceData(column, start, end));
    batches.push({ length: batch.length, columns: [...batch.columns.slice(searched.length), ...scores] });
    await yielder.step();
  }
  const rows = toArrowTable(new Schema([...asked.map(({ field }) => field), ...ownFields]), batches);
  const input = { query: wordsOf(clause).join(' '), texts, rows, ...(signal && { signal }) };
  return checkedScores(await untilAborted(Promise.resolve(reranker.rerank(input)), signal), positions.length);
}

function linesOf(value: string | Iterable<string | null> | null): string[] {
  return (typeof value === 'string' ? [value] : [...(value ?? [])]).filter((line) => line !== null);
}

function checkedScores(scores: ArrayLike<number>, count: number): ArrayLike<number> {
  if (scores?.length !== count) throw invalidInput(`The reranker must give one score for each of the ${count} rows`);
  for (let at = 0; at < count; at++) {
    if (typeof scores[at] !== 'number' || Number.isNaN(scores[at]))
      throw invalidInput(`The reranker gave ${String(scores[at])} for row ${at}, where a number must be`);
  }
  return scores;
}
