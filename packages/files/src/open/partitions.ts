import { takeBatch } from '@pennon/core/internal/arrow';
import { type InputFile, notify, quoted } from '../input-file.js';
import { isUri } from '../locate/folder.js';
import type { AddedColumn } from '../reader/added-columns.js';
import { columnBuilder } from '../values/build.js';
import { Shape } from '../values/shape.js';
import { settleSpellings } from '../values/spellings.js';

export const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** Hive and Spark keep a column in the names of the folders right above a file, as in `year=2024/month=3/part.parquet`. */
export function partitionColumns(file: InputFile): AddedColumn[] {
  const { partitions, schema } = file.options;
  if (partitions === false) return [];
  const named = partitionFolders(file);
  if (named.length > 0 && !partitions && !schema && file.source.origin?.below === undefined) {
    notify(file, {}, `the folder ${quoted(named[0])} gives no column. pennon load, or the option partitions, takes it`);
    return [];
  }
  return named.map((folder) => {
    const [name, text] = folder.split('=').map(unescaped);
    const value = folder.endsWith(`=${HIVE_NULL}`) || text === '' ? null : text;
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

/** Within a folder or an archive that was named, other folders may lie between them and the file. */
function partitionFolders({ name, source }: InputFile): string[] {
  // A URI escapes the path once more, which that of the memory store does not.
  const parts = name
    .split(/[/\\]/)
    .map((part) => (isUri(name) && !name.startsWith('memory:') ? unescaped(part) : part));
  const isNamed = (folder: string): boolean => /^[^=?]+=[^=]*$/.test(folder);
  const above = parts.slice(0, -(source.origin?.below?.split('/').length ?? 1));
  const folders = parts.slice(above.findLastIndex((folder) => !isNamed(folder)) + 1, -1).filter(isNamed);
  return [...new Map(folders.map((folder) => [folder.split('=')[0], folder])).values()];
}

function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
}
