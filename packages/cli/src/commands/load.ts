import { Command, Option } from 'commander';
import { collectPair, parseNames, TABLE_ARGUMENT } from '../flags.js';
import type { LoadFlags } from '../load/load-files.js';
import { withReadingFlags } from '../reading-flags.js';
import type { WithSession } from '../session.js';

export function loadCommand(withSession: WithSession): Command {
  const command = new Command('load')
    .summary('load files into a table')
    .description('Loads files into a table, as one commit. Creates the table and its namespaces if they are missing.')
    .argument(...TABLE_ARGUMENT)
    .argument(
      '<file...>',
      'a file, folder, glob or URI of CSV, TSV, JSON, JSON Lines, Parquet, Arrow or Excel; - is standard input',
    )
    .addOption(new Option('--mode <mode>', 'what to do with a table that exists').choices(['append', 'overwrite']))
    .option('--branch <name>', 'a branch of the table, which must exist, in place of the main one')
    .option('--upsert-on <a,b>', 'the key: a row updates the one that has it, or else is added', parseNames)
    .addOption(
      new Option('--when-repeated <rule>', 'for rows of the files with the same key (default: fail)').choices([
        'fail',
        'first',
        'last',
      ]),
    )
    .option('--dry-run', 'print the types, the notes and the first rows, and write nothing')
    .option('-o, --option <key=value>', 'a write option; repeat for more', collectPair)
    .option('-p, --property <key=value>', 'a property of the new table; repeat for more', collectPair);
  return withReadingFlags(command).action((table: string, files: string[], flags: LoadFlags) =>
    withSession(async (session) => (await import('../load/load-files.js')).loadFiles(session, table, files, flags)),
  );
}
