import { Command } from 'commander';
import {
  type FormatFlags,
  formatOption,
  parseCount,
  parseNames,
  type RowFlags,
  TABLE_ARGUMENT,
  type VersionFlags,
  withRowFlags,
  withVersionFlags,
} from '../flags.js';
import type { Session, WithSession } from '../session.js';

interface ScanFlags extends FormatFlags, VersionFlags, RowFlags {
  readonly columns?: readonly string[];
  readonly where?: string;
  readonly offset?: number;
  readonly limit?: number;
}

export function scanCommand(withSession: WithSession): Command {
  const command = new Command('scan')
    .description("print a table's rows")
    .argument(...TABLE_ARGUMENT)
    .option('--columns <a,b>', 'which columns, or dotted paths into structs', parseNames)
    .option('--where <sql>', 'a filter, such as "age > 30"')
    .option('--offset <rows>', 'leave out this many first', parseCount)
    .option('--limit <rows>', 'print no more than this many', parseCount);
  return withVersionFlags(withRowFlags(command))
    .addOption(formatOption())
    .action((table: string, flags: ScanFlags) => withSession((session) => scan(session, table, flags)));
}

async function scan(session: Session, name: string, flags: ScanFlags): Promise<void> {
  const { columns, compute: computed, where, orderBy, offset, limit, format } = flags;
  const { printBatches } = await import('../output.js');
  const { signal } = session;
  const table = await session.open(await session.table(name), flags);
  const blobs = format === 'table' ? 'lazy' : 'bytes';
  const rows = table.scan({ columns, computed, where, orderBy, offset, limit, blobs, signal });
  await printBatches(await rows.schema(), rows, format, signal);
}
