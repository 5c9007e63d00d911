import { Command, InvalidArgumentError } from 'commander';
import {
  type FormatFlags,
  formatOption,
  type Pairs,
  parseCount,
  parseNames,
  TABLE_ARGUMENT,
  type VersionFlags,
  withVersionFlags,
} from '../flags.js';
import type { Session, WithSession } from '../session.js';

interface ScanFlags extends FormatFlags, VersionFlags {
  readonly columns?: readonly string[];
  readonly compute?: Pairs;
  readonly where?: string;
  readonly orderBy?: string;
  readonly offset?: number;
  readonly limit?: number;
}

export function scanCommand(withSession: WithSession): Command {
  const command = new Command('scan')
    .description("print a table's rows")
    .argument(...TABLE_ARGUMENT)
    .option('--columns <a,b>', 'which columns, or dotted paths into structs', parseNames)
    .option('--compute <name=sql>', 'a computed column, such as "total=price * count"; repeatable', collectFormula)
    .option('--where <sql>', 'a filter, such as "age > 30"')
    .option('--order-by <sql>', 'an order, such as "age DESC, name"')
    .option('--offset <rows>', 'leave out this many first', parseCount)
    .option('--limit <rows>', 'print no more than this many', parseCount);
  return withVersionFlags(command)
    .addOption(formatOption())
    .action((table: string, flags: ScanFlags) => withSession((session) => scan(session, table, flags)));
}

function collectFormula(text: string, formulas: Pairs = {}): Pairs {
  const at = text.indexOf('=');
  const name = text.slice(0, Math.max(0, at)).trim();
  if (name === '') throw new InvalidArgumentError('It must be a name, then =, then SQL.');
  if (Object.hasOwn(formulas, name)) throw new InvalidArgumentError(`'${name}' is computed twice.`);
  return { ...formulas, [name]: text.slice(at + 1) };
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
