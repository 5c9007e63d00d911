import { Command, Option } from 'commander';
import { collectPair, TABLE_ARGUMENT } from '../flags.js';
import type { LoadFlags } from '../load/load-files.js';
import { withReadingFlags } from '../reading-flags.js';
import type { WithSession } from '../session.js';

export function loadCommand(withSession: WithSession): Command {
  const command = new Command('load')
    .summary('load files into a table')
    .description('Loads files into a table, as one commit. Creates the table and its namespaces if they are missing.')
    .argument(...TABLE_ARGUMENT)
    .argument('<file...>', 'CSV, TSV, JSON, JSON Lines (also gzipped), Parquet or Arrow; - is standard input')
    .addOption(new Option('--mode <mode>', 'what to do with a table that exists').choices(['append', 'overwrite']))
    .option('--branch <name>', 'a branch of the table, which must exist, in place of the main one')
    .option('--no-partitions', 'take no columns from folders such as year=2024')
    .option('-o, --option <key=value>', 'a write option; repeat for more', collectPair)
    .option('-p, --property <key=value>', 'a property of the new table; repeat for more', collectPair);
  return withReadingFlags(command).action((table: string, files: string[], flags: LoadFlags) =>
    withSession(async (session) => (await import('../load/load-files.js')).loadFiles(session, table, files, flags)),
  );
}
