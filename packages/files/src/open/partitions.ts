import { takeBatch } from '@pennon/core/internal/arrow';
import { type InputFile, notify, quoted } from '../input-file.js';
import type { AddedColumn } from '../reader/added-columns.js';
import { columnBuilder } from '../values/build.js';
import { Shape } from '../values/shape.js';
import { settleSpellings } from '../values/spellings.js';

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** Hive and Spark keep a column in the names of the folders right above a file, as in `year=2024/month=3/part.parquet`. */
export function partitionColumns(file: InputFile): AddedColumn[] {
  const { partitions, schema } = file.options;
  if (partitions === false) return [];
  const folders = file.name.split(/[/\\]/).slice(0, -1);
  const named = folders.slice(folders.findLastIndex((folder) => !/^[^=?]+=[^=]*$/.test(folder)) + 1);
  if (named.length > 0 && !partitions && !schema) {
    notify(file, {}, `the folder ${quoted(named[0])} gives no column. pennon load, or the option partitions, takes it`);
    return [];
  }
  return named.map((folder) => {
    const [name, text] = folder.split('=').map(unescaped);
    const value = text === HIVE_NULL || text === '' ? null : text;
    const shape = new Shape(file.options);
    if (value !== null) shape.addText(value, 1);
    settleSpellings([shape], file.options);
    return {
      name,
      shape,
      origin: `the folder ${quoted(folder)}`,
      reader(field) {
        const one = { length: 1, columns: [columnBuilder(file, name, shape, field)([value], [])] };
        return (_, length) => takeBatch(one, new Uint32Array(length)).columns[0];
      },
    };
  });
}

function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
}
