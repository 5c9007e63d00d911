import { Command } from 'commander';
import { type FormatFlags, formatOption, parseCount, parseNames, TABLE_ARGUMENT } from '../flags.js';
import type { WithSession } from '../program.js';
import type { Session } from '../session.js';

interface ScanFlags extends FormatFlags {
  readonly columns?: readonly string[];
  readonly where?: string;
  readonly limit?: number;
  readonly version?: number;
}

export function scanCommand(withSession: WithSession): Command {
  return new Command('scan')
    .description("print a table's rows")
    .argument(...TABLE_ARGUMENT)
    .option('--columns <a,b>', 'which columns, or dotted paths into structs', parseNames)
    .option('--where <sql>', 'a filter, such as "age > 30"')
    .option('--limit <rows>', 'print no more than this many', parseCount)
    .option('--version <version>', 'read the table as it was then', parseCount)
    .addOption(formatOption())
    .action((table: string, flags: ScanFlags) => withSession((session) => scan(session, table, flags)));
}

async function scan(session: Session, name: string, { format, version, ...query }: ScanFlags): Promise<void> {
  const { printBatches } = await import('../output.js');
  const { signal } = session;
  const table = await session.open(await session.table(name), version);
  // Pinned, so that a commit between the schema and the rows cannot set them apart.
  const pinned = version ?? (await table.version());
  const rows = table.scan({ ...query, version: pinned, blobs: format === 'table' ? 'lazy' : 'bytes', signal });
  await printBatches(await rows.schema(), rows, format, signal);
}
