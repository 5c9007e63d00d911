import { Command } from 'commander';
import { type FormatFlags, formatOption, parseCount, TABLE_ARGUMENT } from '../flags.js';
import type { Session, WithSession } from '../session.js';

type HistoryFlags = FormatFlags & { readonly branch?: string; readonly limit?: number };

export function historyCommand(withSession: WithSession): Command {
  return new Command('history')
    .description("list a table's versions")
    .argument(...TABLE_ARGUMENT)
    .option('--branch <name>', 'a branch, in place of the main one')
    .option('--limit <count>', 'only so many of the newest', parseCount)
    .addOption(formatOption())
    .action((table: string, flags: HistoryFlags) => withSession((session) => history(session, table, flags)));
}

async function history(session: Session, name: string, { format, branch, limit }: HistoryFlags): Promise<void> {
  const [{ printRows }, { Int64, TimestampMillisecond, Utf8 }] = await Promise.all([
    import('../output.js'),
    import('apache-arrow'),
  ]);
  const table = await session.open(await session.table(name), { branch });
  const types = {
    version: new Int64(),
    timestamp: new TimestampMillisecond('UTC'),
    operation: new Utf8(),
    rows: new Int64(),
    writer: new Utf8(),
    action: new Utf8(),
    inserted: new Int64(),
    updated: new Int64(),
    deleted: new Int64(),
    properties: new Utf8(),
  };
  const rows = (await table.history({ limit, signal: session.signal })).map(
    ({ counts, parameters: _, properties, ...entry }) => ({
      ...entry,
      ...counts,
      properties: properties && JSON.stringify(properties),
    }),
  );
  await printRows(types, rows, format);
}
