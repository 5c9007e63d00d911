import { booleanType, choiceType, invalidInput, unsupported } from '@pennon/core/adapter';
import { type OptionTable, patternType } from '@pennon/core/internal';
import type { ExportCompression, ExportFormat } from '@pennon/files';
import { failInSqlWords, inSqlWords } from '../plan/file-wording.js';
import { requirePaths } from '../plan/state.js';
import { readStatementOptions } from '../plan/statement-options.js';
import { noRows } from '../result/result.js';
import type { Handlers } from './context.js';
import { queryResult } from './queries.js';

const FORMATS: ReadonlyMap<string, ExportFormat> = new Map([
  ['parquet', 'parquet'],
  ['csv', 'csv'],
  ['json', 'jsonl'],
  ['jsonl', 'jsonl'],
  ['arrow', 'arrow'],
]);

const TEXT = { type: patternType(/^/, 'text') };
const CODECS = { none: 'none', uncompressed: 'none', snappy: 'snappy', gzip: 'gzip', zstd: 'zstd' } as const;
const DIRECTORY_OPTIONS = {
  path: TEXT,
  compression: { type: choiceType<ExportCompression>(CODECS) },
  header: { type: booleanType },
  sep: TEXT,
  delimiter: TEXT,
  formulaguard: { type: booleanType },
} satisfies OptionTable;

export const DIRECTORY: Handlers<'insertDirectory'> = {
  async insertDirectory(statement, context) {
    const { state, call } = context;
    requirePaths(state, 'INSERT OVERWRITE DIRECTORY');
    const format = FORMATS.get(statement.format);
    if (!format)
      throw unsupported(`A directory can be written as ${[...FORMATS.keys()].join(', ')}, not ${statement.format}`);
    const options = readStatementOptions(DIRECTORY_OPTIONS, statement.options, 'directory');
    const path = statement.path ?? options.path;
    if (!path || (statement.path !== undefined && options.path !== undefined))
      throw invalidInput("Name the directory once: after DIRECTORY, or as the option 'path'");
    if (statement.isLocal && /^(?!file:)\w{2,}:\/\//i.test(path))
      throw invalidInput('LOCAL DIRECTORY takes a local path');
    const [prefix, query] = [context.textOf(statement.prefix), context.textOf(statement.query)];
    const rows = await queryResult(prefix ? `${prefix} (${query})` : query, context);
    const { exportFiles } = await import('@pennon/files');
    await exportFiles(rows, path.replace(/\/?$/, '/'), {
      format,
      overwrite: true,
      partitionBy: statement.partitionBy,
      compression: options.compression,
      header: options.header,
      delimiter: options.sep ?? options.delimiter,
      formulaGuard: options.formulaguard,
      catalog: await state.catalogs.open(state.place.catalog),
      signal: call.signal,
      onProgress: call.onProgress,
      onNotice: (notice) => call.onNotice?.(inSqlWords(notice)),
    }).catch(failInSqlWords);
    return noRows();
  },
};
