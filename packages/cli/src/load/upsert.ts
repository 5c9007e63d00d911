import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type ChangeResult,
  isPennonError,
  type MergeOptions,
  openCatalog,
  type Table,
  type WriteOptions,
} from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { FileRows } from '@pennon/files';
import type { RecordBatch } from 'apache-arrow';

export interface Upsert {
  readonly on: readonly string[];
  readonly whenRepeated: NonNullable<MergeOptions['whenRepeated']>;
}

export async function upsertInto(table: Table, input: FileRows, options: MergeOptions & Upsert): Promise<ChangeResult> {
  try {
    return await table.merge(withKeys(input, options.on), options);
  } catch (error) {
    const [, first, second, key] = (isPennonError(error) && REPEAT.exec(error.message)) || [];
    if (key === undefined) throw error;
    const rows = `Rows ${Number(first) + 1} and ${Number(second) + 1} of the files`;
    throw invalidInput(`${rows} both have the key ${key}. --when-repeated first or last keeps one`);
  }
}

const REPEAT = /^Source rows (\d+) and (\d+) both have the key (.*)\. Keep one/s;

/** A null would match nothing, and so be added again by each load. */
async function* withKeys(input: FileRows, keys: readonly string[]): AsyncGenerator<RecordBatch> {
  let before = 0;
  for await (const batch of input) {
    for (const [at, { name }] of batch.schema.fields.entries()) {
      const column = batch.data.children[at];
      if (column.nullCount === 0 || !keys.some((key) => key.toLowerCase() === name.toLowerCase())) continue;
      let row = 0;
      while (row < column.length - 1 && column.getValid(row)) row++;
      throw invalidInput(`Row ${before + row + 1} of the files has no '${name}', which --upsert-on needs`);
    }
    before += batch.numRows;
    yield batch;
  }
}

/** Gives `use` one row for each key. They are merged in a temporary table, so that a new table gets them as one commit. */
export async function withDistinctKeys<T>(
  input: FileRows,
  upsert: Upsert,
  { signal, fileFormatVersion }: Pick<WriteOptions, 'fileFormatVersion'> & { signal: AbortSignal },
  use: (rows: FileRows) => Promise<T>,
): Promise<T> {
  const root = await mkdtemp(join(tmpdir(), 'pennon-'));
  const catalog = await openCatalog({ impl: await import('@pennon/namespace-dir'), root, syncWrites: false });
  try {
    const table = await catalog.createPath(join(root, 'rows'), input.schema, { signal, fileFormatVersion });
    await upsertInto(table, input, { ...upsert, signal });
    const scan = table.scan({ blobs: 'bytes', signal });
    const hasRows = (await table.countRows({ signal })) > 0;
    return await use(
      hasRows ? { schema: await scan.schema(), [Symbol.asyncIterator]: () => scan[Symbol.asyncIterator]() } : input,
    );
  } finally {
    await catalog.close();
    await rm(root, { recursive: true, force: true });
  }
}
