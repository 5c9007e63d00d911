import type { Catalog } from '@pennon/core';
import { choiceType, integerType, invalidInput, refuseUnknownKeys, sizeType } from '@pennon/core/adapter';
import { type OptionTable, parseValue, patternType } from '@pennon/core/internal';
import type { Schema } from 'apache-arrow';

/** The formats that files can be read in. */
export type InputFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet' | 'arrow' | 'xlsx';
/** The character before the fraction of a number in text. */
export type DecimalMark = '.' | ',';
/** The order of day, month and year in a date that is written with numbers. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** How far the reading of files has come. */
export interface FileProgress {
  /** Text files are first gone through to find their types, and then give their rows. */
  readonly phase: 'inspecting' | 'reading';
  /** How far this phase has come through the files, as they are stored. */
  readonly bytes: number;
  /** The size of all the files, in bytes. */
  readonly totalBytes: number;
  /** The number of rows that have been read. */
  readonly rows: number;
}

/** Each option has a flag of `pennon load`, and messages name it as that flag: `dateOrder` is `--date-order`. */
export interface FileOptions {
  /** The schema of the table that will take the rows. Columns are matched to it by name, and read as its types. */
  readonly schema?: Schema;
  /** Leaves out the columns that `schema` lacks, where otherwise they are refused. */
  readonly ignoreExtraColumns?: boolean;
  /** Adds those to `schema` instead, and widens its types where the files need it. Write the rows with `mergeSchema` too. */
  readonly mergeSchema?: boolean;
  /** Leaves out the columns of `schema` that no file has, so that a merge keeps their values, where otherwise they are null. */
  readonly onlyGivenColumns?: boolean;
  /** Those of the table that is made of the rows. Text in a column that they make a vector is read as lists of floats. */
  readonly properties?: Readonly<Record<string, string>>;
  /** Takes columns from folders such as `year=2024`. Default: yes, but for a file named by itself only with a `schema`. */
  readonly partitions?: boolean;
  /** Types by column name, in place of the inferred ones, such as `{ zip: 'string', price: 'decimal(9,2)' }`. */
  readonly type?: Readonly<Record<string, string>>;
  /** Default: told from the content. */
  readonly inputFormat?: InputFormat;
  /** Such as `windows-1250` or `shift_jis`. Default: told from the content. */
  readonly encoding?: string;
  /** Whether one and a half is written `1.5` or `1,5`. */
  readonly decimal?: DecimalMark;
  /** How to read a date such as `03/04/2024`. */
  readonly dateOrder?: DateOrder;

  /** CSV: what parts the fields. */
  readonly delimiter?: string;
  /** CSV: the quote character, or `none`. Default: `"`. */
  readonly quote?: string;
  /** CSV: how a quote is written within quotes: twice, or after a backslash. Default: told from the content. */
  readonly escape?: 'quote' | 'backslash';
  /** CSV: the line of the column names, from 1. With 0 there is none. */
  readonly headerLine?: number;
  /** CSV: the line of the first row. */
  readonly dataLine?: number;
  /** CSV: how many rows to leave out at the end. */
  readonly skipFooter?: number;
  /** CSV: fills rows that have too few fields with nulls, where otherwise they are refused. */
  readonly padRows?: boolean;
  /** CSV: cells that mean null in every column, besides the empty one. */
  readonly null?: readonly string[];
  /** CSV: keeps the spaces around unquoted text. */
  readonly keepSpaces?: boolean;
  /** CSV: lines that start with this are skipped. Default: those that start with `#` and are no rows. `none` skips none. */
  readonly comment?: string;
  /** CSV: keeps rows that have only empty cells or repeat the header, where otherwise they are skipped with a notice. */
  readonly keepAllRows?: boolean;

  /** Excel: the name of the sheet, or its number from 1. Default: the first that is visible and has values. */
  readonly sheet?: string;
  /** The most bytes that a zip, zstd or Excel file may unpack to. Default: 100 times its size, and at least 128 MiB. */
  readonly maxUnpackedSize?: number;

  /** JSON: the dotted path of the array that holds the rows. With `.` the outer object is itself a row. */
  readonly records?: string;

  /** The catalog whose stores, `allowed_locations`, `memory_limit` and share of the workers apply. */
  readonly catalog?: Catalog;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
  /** Is called from time to time with how far the work has come. */
  readonly onProgress?: (progress: FileProgress) => void;
  /** Hears of each thing that was assumed, skipped or renamed. */
  readonly onNotice?: (message: string) => void;
}

const DELIMITED: readonly InputFormat[] = ['csv', 'tsv'];
const JSON_FORMATS: readonly InputFormat[] = ['json', 'jsonl'];
const TEXT = [...DELIMITED, ...JSON_FORMATS];
const INPUT_FORMATS: readonly InputFormat[] = [...TEXT, 'parquet', 'arrow', 'xlsx'];
const GRIDS: readonly InputFormat[] = [...DELIMITED, 'xlsx'];

const APPLIES_TO: Readonly<Record<keyof FileOptions, readonly InputFormat[]>> = {
  schema: INPUT_FORMATS,
  ignoreExtraColumns: INPUT_FORMATS,
  mergeSchema: INPUT_FORMATS,
  onlyGivenColumns: INPUT_FORMATS,
  properties: INPUT_FORMATS,
  partitions: INPUT_FORMATS,
  type: INPUT_FORMATS,
  inputFormat: INPUT_FORMATS,
  encoding: TEXT,
  decimal: [...TEXT, 'xlsx'],
  dateOrder: [...TEXT, 'xlsx'],
  delimiter: DELIMITED,
  quote: DELIMITED,
  escape: DELIMITED,
  headerLine: GRIDS,
  dataLine: GRIDS,
  skipFooter: GRIDS,
  padRows: DELIMITED,
  null: GRIDS,
  keepSpaces: DELIMITED,
  comment: DELIMITED,
  keepAllRows: GRIDS,
  sheet: ['xlsx'],
  maxUnpackedSize: INPUT_FORMATS,
  records: JSON_FORMATS,
  catalog: INPUT_FORMATS,
  signal: INPUT_FORMATS,
  onProgress: INPUT_FORMATS,
  onNotice: INPUT_FORMATS,
};

const COUNT = { type: integerType(0) };
const oneOf = <T extends string>(choices: readonly T[]) => ({
  type: choiceType<T>(Object.fromEntries(choices.map((choice) => [choice, choice]))),
});

const CHECKED: OptionTable = {
  inputFormat: oneOf(INPUT_FORMATS),
  decimal: { type: { ...oneOf<DecimalMark>(['.', ',']).type, expected: "'.' or ','" } },
  dateOrder: oneOf<DateOrder>(['dmy', 'mdy', 'ymd']),
  escape: oneOf(['quote', 'backslash']),
  headerLine: COUNT,
  dataLine: COUNT,
  skipFooter: COUNT,
  delimiter: { type: patternType(/^[^\r\n"\uFEFF]$/, 'one character, and no quote or line end') },
  comment: { type: patternType(/^[^\r\n]{1,20}$/, "a few characters, or 'none'") },
  sheet: { type: patternType(/^.+$/, "a sheet's name or number") },
  maxUnpackedSize: { type: sizeType(1) },
  quote: { type: patternType(/^(?:none|\S)$/, "one character, or 'none'") },
};

/** Throws if an option is wrong, without opening any file. */
export function checkFileOptions(options: FileOptions): void {
  readFileOptions(options);
}

export function readFileOptions(options: FileOptions): FileOptions {
  refuseUnknownKeys(options, Object.keys(APPLIES_TO), 'file option');
  if (options.mergeSchema && options.ignoreExtraColumns)
    throw invalidInput('--merge-schema adds the columns that --ignore-extra-columns leaves out. Give one of them');
  const checked = Object.entries(CHECKED).flatMap(([name, { type }]) => {
    const value = options[name as keyof FileOptions] ?? undefined;
    return value === undefined ? [] : [[name, parseValue(type, flagOf(name), value)]];
  });
  return { ...options, ...Object.fromEntries(checked) };
}

/** An option that acts on none of the files is a mistake, or a sign that a file is not what its owner thinks. */
export function refuseIdleOptions(options: FileOptions, formats: readonly InputFormat[]): void {
  for (const [key, applicable] of Object.entries(APPLIES_TO)) {
    if (options[key as keyof FileOptions] === undefined || formats.some((one) => applicable.includes(one))) continue;
    throw invalidInput(`${flagOf(key)} is for ${applicable.join(', ')} files, but the input is ${formats[0]}`);
  }
}

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
