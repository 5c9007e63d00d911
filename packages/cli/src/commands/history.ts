import type { HistoryEntry } from '@pennon/core';
import { Command } from 'commander';
import { type FormatFlags, formatOption, TABLE_ARGUMENT } from '../flags.js';
import type { Session, WithSession } from '../session.js';

export function historyCommand(withSession: WithSession): Command {
  return new Command('history')
    .description("list a table's versions")
    .argument(...TABLE_ARGUMENT)
    .addOption(formatOption())
    .action((table: string, flags: FormatFlags) => withSession((session) => history(session, table, flags)));
}

async function history(session: Session, name: string, { format }: FormatFlags): Promise<void> {
  const [{ printRows }, { Int64, TimestampMillisecond, Utf8 }] = await Promise.all([
    import('../output.js'),
    import('apache-arrow'),
  ]);
  const table = await session.open(await session.table(name));
  const types = {
    version: new Int64(),
    timestamp: new TimestampMillisecond('UTC'),
    operation: new Utf8(),
    rows: new Int64(),
    writer: new Utf8(),
  };
  await printRows<Pick<HistoryEntry, keyof typeof types>>(
    types,
    await table.history({ signal: session.signal }),
    format,
  );
}
