import { type Data, DataType, Field, Uint64 } from 'apache-arrow';
import { batchByteSize, bytesOf, type ColumnBatch, fixedWidthData, validityOf } from '../../arrow/data.js';
import { sliceBatch } from '../../arrow/slice.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { SystemColumn } from '../../read/columns.js';
import { Positions } from '../../read/positions.js';
import { takePositions } from '../../read/take.js';
import { BatchSorter } from '../order/batch-sorter.js';
import { prune } from '../order/prune.js';
import type { FoundRows, RowRequest, RowSource } from '../row-source.js';
import { describeKey, type SortKey } from './order-by.js';
import { columnsFor, computeTerms, plainTerm } from './terms.js';

const ADDRESS: SystemColumn = { system: '_rowaddr', field: new Field('_rowaddr', new Uint64(), true) };
/** For no more rows than this, reading their columns last is quicker than reading those of all the rows. */
const MOST_TAKEN_ROWS = 1 << 16;
const FIRST_TAKEN_ROWS = 128;
const TAKEN_BYTES = 8 << 20;

/** The source's rows by `keys`. The offset and the limit apply to that order. */
export function findOrdered(
  files: TableFiles,
  source: RowSource,
  request: RowRequest,
  keys: readonly SortKey[],
): FoundRows {
  const { columns, offset = 0, limit = Number.POSITIVE_INFINITY, signal } = request;
  const own = source.ownFields ?? [];
  const keyTerms = keys.map((key) => key.term);
  const keyColumns = columnsFor(keyTerms);
  const takesLast = limit <= MOST_TAKEN_ROWS && columns.some((column) => !keyColumns.includes(column));
  const terms = [...keyTerms, ...[...(takesLast ? [ADDRESS] : columns), ...own].map(plainTerm)];
  const read = columnsFor(terms);
  const found = source.find(files, { ...request, columns: read, offset: undefined, limit: undefined });
  const call = { work: files.work, signal };

  async function* sorted(): AsyncGenerator<ColumnBatch> {
    if (limit === 0) return;
    const sorter = new BatchSorter(files, keys, signal);
    try {
      const keyed = withOneNaN(keys, computeTerms(call, terms, [...read, ...own], found.batches()));
      for await (const { length, columns: all } of prune(call, keyed, keys, offset + limit))
        await sorter.add(all.slice(0, keys.length), { length, columns: all.slice(keys.length) });
      yield* sorter.sorted({ start: offset, end: offset + limit });
    } finally {
      await sorter.close();
    }
  }

  return {
    batches: () => (takesLast ? withColumns(files, request, sorted()) : sorted()),
    explain: async () => [
      ...(await found.explain()),
      `Order by ${keys.map(describeKey).join(', ')}${Number.isFinite(limit) ? `, keeping the first ${offset + limit}` : ''}`,
      ...(takesLast ? ['Read the other columns of those rows alone'] : []),
    ],
    count() {
      const rows = found.count?.();
      return rows && Math.min(limit, Math.max(0, rows - offset));
    },
    reportsProgress: found.reportsProgress,
  };
}

/** The sign of a computed NaN is up to the processor, and would decide at which end it comes. */
async function* withOneNaN(keys: readonly SortKey[], batches: AsyncIterable<ColumnBatch>): AsyncGenerator<ColumnBatch> {
  const floats = keys.flatMap(({ term }, at) => (term.expression && DataType.isFloat(term.field.type) ? [at] : []));
  for await (const batch of batches) {
    for (const at of floats) batch.columns[at] = withPositiveNaNs(batch.columns[at]);
    yield batch;
  }
}

function withPositiveNaNs(data: Data): Data {
  const values: Float32Array | Float64Array = data.values;
  if (!values.includes(Number.NaN)) return data;
  const copy = values.slice();
  for (let row = 0; row < copy.length; row++) if (Number.isNaN(copy[row])) copy[row] = Number.NaN;
  return fixedWidthData(data.type, data.length, bytesOf(copy), validityOf(data));
}

/** Swaps the address that each batch starts with for the columns of that row. */
async function* withColumns(
  files: TableFiles,
  { snapshot, columns }: RowRequest,
  batches: AsyncIterable<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  const positions = new Positions(snapshot);
  const mostBytes = Math.min(TAKEN_BYTES, files.work.memory.limit / 16);
  let rows = FIRST_TAKEN_ROWS;
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; ) {
      const part = sliceBatch(batch, start, Math.min(batch.length, start + rows));
      const [addresses, ...own] = part.columns;
      const taken = await takePositions(files, snapshot, columns, positions.ofAddresses(addresses));
      start += part.length;
      rows = Math.ceil((mostBytes * taken.length) / (batchByteSize(taken) + 1));
      yield { length: part.length, columns: [...taken.columns, ...own] };
    }
  }
}
