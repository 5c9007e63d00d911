import type { FileOptions } from '@pennon/files';
import type { Command } from 'commander';
import { collect, collectPair, parseCount } from './flags.js';

export type ReadingFlags = Omit<FileOptions, 'schema' | 'signal' | 'onProgress' | 'onNotice'>;

export function withReadingFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the files (each is detected unless it is given):')
    .option('--input-format <format>', 'csv, tsv, json, jsonl, parquet, arrow or xlsx')
    .option('--type <column=type>', "a column's type, such as zip=string; repeat for more", collectPair)
    .option('--ignore-extra-columns', 'leave out the columns that the table lacks')
    .option('--merge-schema', 'add those columns to the table, and widen its types where the files need it')
    .option('--no-partitions', 'take no columns from folders such as year=2024')
    .option('--encoding <name>', 'such as windows-1250 or shift_jis')
    .option('--decimal <mark>', 'the decimal mark: . or ,')
    .option('--date-order <order>', 'dmy, mdy or ymd')
    .option('--records <path>', 'JSON: the dotted path of the array of rows, or . for the outer value')
    .option('--delimiter <character>', 'CSV: what parts the fields, or tab', parseDelimiter)
    .option('--quote <character>', 'CSV: the quote character, or none')
    .option('--escape <how>', 'CSV: what comes before a quote within quotes: quote or backslash')
    .option('--header-line <line>', 'CSV: the line of the column names, or 0 for none', parseCount)
    .option('--data-line <line>', 'CSV: the line of the first row', parseCount)
    .option('--skip-footer <rows>', 'CSV: how many rows to leave out at the end', parseCount)
    .option('--pad-rows', 'CSV: fill rows that have too few fields with nulls')
    .option('--null <text>', 'CSV: a cell that means null in every column; repeat for more', collect)
    .option('--keep-spaces', 'CSV: keep the spaces around unquoted text')
    .option('--keep-all-rows', 'CSV: keep rows that have only empty cells or repeat the header')
    .option('--comment <text>', 'CSV: what starts a line that is a comment, or none')
    .option('--sheet <name>', 'Excel: the name of the sheet, or its number from 1')
    .option('--max-unpacked-size <size>', 'zip, zstd, Excel: the limit (default: 100 times the file, at least 128MiB)');
}

export function parseDelimiter(text: string): string {
  return text === 'tab' || text === '\\t' ? '\t' : text;
}
