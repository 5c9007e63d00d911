import { Command, Option } from 'commander';
import type { ExportFlags } from '../export/run.js';
import { parseNames, withRowFlags, withVersionFlags } from '../flags.js';
import { parseDelimiter } from '../reading-flags.js';
import type { WithSession } from '../session.js';

export function exportCommand(withSession: WithSession): Command {
  const command = new Command('export')
    .summary("write a table's or a query's rows to files")
    .description('Writes rows as Parquet, CSV, JSON Lines or Arrow. The file or folder appears whole or not at all.')
    .usage('[options] <table> <path> | --sql <query> <path>')
    .argument('[table]', 'an identifier such as shop.orders, or a path or URI if it has a /')
    .argument('[path]', 'a path or URI: one file if it has an extension, and otherwise a folder')
    .option('--sql <query>', "a query in Spark's SQL dialect, in place of a table")
    .addOption(
      new Option('--format <format>', "default: the path's extension, or parquet").choices([
        'parquet',
        'csv',
        'jsonl',
        'arrow',
      ]),
    )
    .option('--partition-by <a,b>', 'columns whose values name folders, as in year=2024', parseNames)
    .option('--overwrite', 'replace the file, or all the files of the folder')
    .addOption(
      new Option('--compression <codec>', 'default: zstd for Parquet, else none').choices([
        'none',
        'gzip',
        'zstd',
        'snappy',
      ]),
    )
    .option('--delimiter <character>', 'CSV: what parts the fields, or tab', parseDelimiter)
    .option('--no-header', 'CSV: leave out the line of names')
    .option('--no-formula-guard', "CSV: put no ' before text that a spreadsheet would run as a formula")
    .optionsGroup('Which rows of a table:')
    .option('--columns <a,b>', 'which columns, or dotted paths into structs', parseNames)
    .option('--where <sql>', 'a filter, such as "age > 30"');
  return withVersionFlags(withRowFlags(command)).action((_table, _path, flags: ExportFlags) =>
    withSession(async (session) => (await import('../export/run.js')).runExport(session, command.args, flags)),
  );
}
