import { Command } from 'commander';
import { collect, formatOption, parseCount } from '../flags.js';
import type { WithSession } from '../session.js';
import type { SqlFlags } from '../sql/run.js';

export function sqlCommand(withSession: WithSession): Command {
  return new Command('sql')
    .description("run statements in Spark's SQL dialect, or with none open a shell")
    .argument('[statements]', 'with semicolons between them; without any, standard input is read')
    .option('-f, --file <file>', 'a file of statements')
    .option('--remote <address>', 'run on a Spark cluster, at sc://HOST:PORT')
    .option('--param <name=value>', 'text for the mark :NAME, or with NAME:=JSON any other value; repeatable', collect)
    .addOption(formatOption())
    .option('--counts', 'print the counts of changed rows, and the version, after each statement that writes')
    .option('--max-rows <count>', 'print no more rows of a result (default: all, and 1000 in the shell)', parseCount)
    .option(
      '--memory-limit <size>',
      "what one query may hold, past which it spills or fails (default: the catalog's memory_limit)",
    )
    .option('--spill-limit <size>', 'most bytes spilled at one time (default: 90% of the free space)')
    .option('--temp-directory <folder>', "where to spill (default: the system's)")
    .option('--threads <count>', 'threads for queries (default: one for each core)', parseCount)
    .action((statements: string | undefined, flags: SqlFlags) =>
      withSession(async (session) => (await import('../sql/run.js')).runSql(session, statements, flags)),
    );
}
