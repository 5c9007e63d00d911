import { booleanType, choiceType } from '@pennon/core/adapter';
import { type OptionTable, patternType } from '@pennon/core/internal';
import type { FileOptions, InputFormat } from '@pennon/files';
import { type RecordBatch, Schema } from 'apache-arrow';
import type { Options } from '../syntax/ast.js';
import { sqlFieldOf } from '../types/arrow.js';
import { failInSqlWords, inSqlWords } from './file-wording.js';
import type { Source } from './sources.js';
import { readStatementOptions } from './statement-options.js';

export const FILE_FORMATS: readonly string[] = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow', 'xlsx'];

/** The reader of files checks these. */
const TEXT = { type: patternType(/^/, 'text') };
const FLAG = { type: booleanType };
/** What Spark does only if asked, and we always. */
const ALWAYS = { type: choiceType({ true: true }) };

/** The options of `openFiles` that SQL takes under the same names. */
const SHARED = {
  ...{ quote: TEXT, encoding: TEXT, comment: TEXT, decimal: TEXT, dateOrder: TEXT, records: TEXT, sheet: TEXT },
  ...{ headerLine: TEXT, dataLine: TEXT, skipFooter: TEXT, maxUnpackedSize: TEXT },
  ...{ padRows: FLAG, keepSpaces: FLAG, keepAllRows: FLAG, partitions: FLAG },
  escape: { type: choiceType({ '"': 'quote', '\\': 'backslash', quote: 'quote', backslash: 'backslash' }) },
} satisfies OptionTable & Partial<Record<keyof FileOptions, unknown>>;

/** With Spark's names, all in lower case. */
const FILE_OPTIONS = {
  ...(Object.fromEntries(Object.entries(SHARED).map(([name, option]) => [name.toLowerCase(), option])) as object),
  ...{ header: FLAG, inferschema: FLAG, multiline: FLAG, sep: TEXT, delimiter: TEXT, nullvalue: TEXT },
  ...{ mergeschema: ALWAYS, recursivefilelookup: ALWAYS },
} satisfies OptionTable;

const TYPE_KEY = /^type\./i;

/** `path` is that of a file or a folder, or a glob. The catalog's `allowed_locations` hold for each file. */
export async function openFile(
  format: string,
  path: string,
  given: Options,
  { onNotice, ...call }: Pick<FileOptions, 'signal' | 'onNotice' | 'catalog'>,
): Promise<Source> {
  const options = readStatementOptions(
    FILE_OPTIONS,
    new Map([...given].filter(([key]) => !TYPE_KEY.test(key))),
    'file',
  );
  const types = [...given].flatMap(([key, type]) => (TYPE_KEY.test(key) ? [[key.replace(TYPE_KEY, ''), type]] : []));
  const shared: FileOptions = Object.fromEntries(
    Object.keys(SHARED).map((name) => [name, options[name.toLowerCase() as keyof typeof options]]),
  );
  const { openFiles } = await import('@pennon/files');
  const read: FileOptions = {
    ...call,
    ...shared,
    onNotice: (notice) => onNotice?.(inSqlWords(notice)),
    partitions: shared.partitions ?? true,
    type: types.length > 0 ? Object.fromEntries(types) : undefined,
    // Spark's json is JSON Lines, and the reader tells the two apart.
    inputFormat: format === 'json' && !options.multiline ? undefined : (format as InputFormat),
    headerLine: shared.headerLine ?? (options.header === undefined ? undefined : Number(options.header)),
    delimiter: options.sep ?? options.delimiter,
    null: options.nullvalue === undefined ? undefined : [options.nullvalue],
  };
  let rows = await openFiles(path, read).catch(failInSqlWords);
  if (options.inferschema === false) {
    const type = { ...Object.fromEntries(rows.schema.fields.map(({ name }) => [name, 'string'])), ...read.type };
    rows = await openFiles(path, { ...read, type }).catch(failInSqlWords);
  }
  const stored = rows.schema.fields.map((field, at) =>
    options.header === false && field.name === `column_${at + 1}` ? field.clone({ name: `_c${at}` }) : field,
  );
  const schema = new Schema(stored);
  async function* renamed(): AsyncGenerator<RecordBatch> {
    try {
      for await (const batch of rows) yield Object.assign(batch, { schema });
    } catch (error) {
      failInSqlWords(error);
    }
  }
  return { label: path, source: { kind: 'rows', read: renamed }, stamp: path, fields: stored.map(sqlFieldOf), stored };
}
