import { Command, Option } from 'commander';
import { collectPair, TABLE_ARGUMENT } from '../flags.js';
import { withReadingFlags } from '../reading-flags.js';
import type { WithSession } from '../session.js';
import type { StreamFlags } from '../stream/options.js';

export function streamCommand(withSession: WithSession): Command {
  const command = new Command('stream')
    .summary('keep a table up to date with a folder, a Kafka topic or another table')
    .description(
      'Adds each new file of a folder, each record of a topic, or each change of a table, exactly once. Creates the table if it is missing.',
    )
    .argument(...TABLE_ARGUMENT)
    .argument('<source>', 'a folder, as a path or URI; kafka://HOST:PORT/TOPIC; or a table')
    .option('-o, --option <key=value>', 'a stream option; repeat for more', collectPair)
    .option('-p, --property <key=value>', 'a property of the new table; repeat for more', collectPair)
    .option('--transform <file>', 'a JavaScript module whose default export reshapes the rows')
    .option('--profile', 'commit up to five batches, and recommend a trigger from their times')
    .addOption(
      new Option('--log <format>', 'of the events on standard error').choices(['text', 'json']).default('text'),
    );
  return withReadingFlags(command).action((table: string, source: string, flags: StreamFlags) =>
    withSession(async (session) => (await import('../stream/run.js')).stream(session, table, source, flags)),
  );
}
