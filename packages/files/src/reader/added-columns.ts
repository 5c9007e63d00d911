import type { ColumnBatch } from '@pennon/core/internal/arrow';
import type { Data, Field } from 'apache-arrow';
import { notify } from '../input-file.js';
import { matchNames } from '../names.js';
import type { FileColumn, FileReader, WantedColumn } from './file-reader.js';

/** A column that a file implies, but does not hold. */
export type AddedColumn = FileColumn & {
  /** Where it comes from, as in "the folder 'year=2024'". */
  readonly origin: string;
  /** Gives what makes `length` rows of it, from the file's row `start` on. */
  reader(field: Field): (start: number, length: number) => Data;
};

/** Leaves out those that the file has itself, and with a note those that the table lacks. */
export function withAddedColumns(reader: FileReader, candidates: readonly AddedColumn[]): FileReader {
  const { file, columns } = reader;
  const added = candidates.filter(({ name, origin }) => {
    const isAmong = (fields: readonly { name: string }[]): boolean => matchNames([name], fields)[0] !== undefined;
    if (isAmong(columns) || columns.length === 0) return false;
    if (!file.options.schema || file.options.mergeSchema || isAmong(file.options.schema.fields)) return true;
    notify(file, { column: name }, `the table has no such column, so ${origin} is left out. --merge-schema adds it`);
    return false;
  });
  if (added.length === 0) return reader;
  const read = (wanted: readonly WantedColumn[]): AsyncIterable<ColumnBatch> => {
    const makers = wanted.map(({ index, field }) => added[index - columns.length]?.reader(field));
    const batches = reader.read(wanted.filter((_, at) => !makers[at]));
    return (async function* () {
      let start = 0;
      for await (const { length, columns: own } of batches) {
        let next = 0;
        yield { length, columns: makers.map((make) => (make ? make(start, length) : own[next++])) };
        start += length;
      }
    })();
  };
  return { ...reader, columns: [...columns, ...added], read };
}
