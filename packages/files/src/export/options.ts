import type { Catalog } from '@pennon/core';
import { booleanType, choiceType, invalidInput } from '@pennon/core/adapter';
import { type OptionTable, patternType, readOptions } from '@pennon/core/internal';

/** The formats that rows can be exported in. */
export type ExportFormat = 'parquet' | 'csv' | 'jsonl' | 'arrow';
/** The ways to compress an export. Not every format takes each. */
export type ExportCompression = 'none' | 'gzip' | 'zstd' | 'snappy';

/** Each option has a flag of `pennon export`, and messages name it as that flag. */
export interface ExportOptions {
  /** Default: what the location's extension says, or else Parquet. */
  readonly format?: ExportFormat;
  /** Columns whose values name the folders, as in `year=2024`, and are left out of the files. */
  readonly partitionBy?: readonly string[];
  /** Replaces the file, or all the files of the folder, where otherwise a location that exists is refused. */
  readonly overwrite?: boolean;
  /** Parquet takes all, and has `zstd` by default. Text takes `gzip` and `zstd`, as do names that end in `.gz` or `.zst`. */
  readonly compression?: ExportCompression;
  /** CSV: puts `'` before text that a spreadsheet would run as a formula, with a notice. Default: true. */
  readonly formulaGuard?: boolean;
  /** CSV: whether the first line has the names. Default: true. */
  readonly header?: boolean;
  /** CSV: what parts the fields. Default: a comma, or a tab for a name that ends in `.tsv`. */
  readonly delimiter?: string;
  /** The catalog whose stores, `allowed_locations` and `memory_limit` apply. */
  readonly catalog?: Catalog;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
  /** Hears of the rows that have been taken, and the bytes that have been written. */
  readonly onProgress?: (progress: { readonly rows: number; readonly bytes: number }) => void;
  /** Hears, once for each column, of a value that is not written as it is, or a type that not every reader takes. */
  readonly onNotice?: (message: string) => void;
}

export interface ExportPlan extends ExportOptions {
  readonly format: ExportFormat;
  readonly compression: ExportCompression;
  readonly partitionBy: readonly string[];
  readonly isFolder: boolean;
}

const FORMAT_OF_EXTENSION: ReadonlyMap<string | undefined, ExportFormat> = new Map([
  ['parquet', 'parquet'],
  ['csv', 'csv'],
  ['tsv', 'csv'],
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['json', 'jsonl'],
  ['arrow', 'arrow'],
  ['feather', 'arrow'],
]);

const CHECKED = {
  format: { type: choiceType<ExportFormat>({ parquet: 'parquet', csv: 'csv', jsonl: 'jsonl', arrow: 'arrow' }) },
  compression: { type: choiceType<ExportCompression>({ none: 'none', gzip: 'gzip', zstd: 'zstd', snappy: 'snappy' }) },
  overwrite: { type: booleanType },
  formulaGuard: { type: booleanType },
  header: { type: booleanType },
  delimiter: { type: patternType(/^[^\r\n"\uFEFF]$/, 'one character, and no quote or line end') },
} satisfies OptionTable;

const CSV_FLAGS = { formulaGuard: '--no-formula-guard', header: '--no-header', delimiter: '--delimiter' } as const;

/** A name with an extension is one file, unless it ends in a slash or is partitioned. */
export function planExport(location: string, given: ExportOptions): ExportPlan {
  const others = ['partitionBy', 'catalog', 'signal', 'onProgress', 'onNotice'];
  const options = { ...given, ...readOptions(CHECKED, given, 'export option', others) };
  const partitionBy = [options.partitionBy ?? []].flat();
  const name = location.replace(/^\w+:\/\/[^/]*/, '').toLowerCase();
  const [, extension, packing] = /[^/\\]\.([a-z]\w*?)(?:\.(gz|zstd?))?$/.exec(name) ?? [];
  const isFolder = extension === undefined || partitionBy.length > 0;
  const implied = FORMAT_OF_EXTENSION.get(extension);
  if (!isFolder && (options.format ?? implied) === undefined)
    throw invalidInput(`.${extension} is no format to export to. Pass --format, or end a folder's name with a slash`);
  const format = options.format ?? implied ?? 'parquet';
  if (implied && implied !== format) throw invalidInput(`--format is ${format}, but the name ends in .${extension}`);
  for (const [key, flag] of Object.entries(CSV_FLAGS))
    if (format !== 'csv' && options[key as keyof typeof CSV_FLAGS] !== undefined)
      throw invalidInput(`${flag} is for csv files, but the export is ${format}`);
  const delimiter = options.delimiter ?? (extension === 'tsv' ? '\t' : undefined);
  return { ...options, format, partitionBy, isFolder, delimiter, compression: compressionOf(format, options, packing) };
}

function compressionOf(format: ExportFormat, { compression }: ExportOptions, packing?: string): ExportCompression {
  const implied = packing && (packing === 'gz' ? 'gzip' : 'zstd');
  if (implied && (format === 'parquet' || (compression ?? implied) !== implied))
    throw invalidInput(`The name ends in .${packing}, but the file would not be packed with ${implied} as a whole`);
  const chosen = compression ?? (implied || (format === 'parquet' ? 'zstd' : 'none'));
  if (format === 'parquet' || chosen === 'none' || (format !== 'arrow' && chosen !== 'snappy')) return chosen;
  throw invalidInput(`${format} files cannot be exported with ${chosen}`);
}

/** Spark's reader goes by these. */
export function extensionOf({ format, compression }: ExportPlan): string {
  const packing = format === 'parquet' || compression === 'none' ? '' : compression === 'gzip' ? '.gz' : '.zst';
  return `.${format}${packing}`;
}
