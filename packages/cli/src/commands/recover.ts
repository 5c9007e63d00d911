import { Command } from 'commander';
import { parseCount, TABLE_ARGUMENT } from '../flags.js';
import { nameOrPath, type Session, type WithSession } from '../session.js';

interface RecoverFlags {
  readonly version?: number;
  readonly branch?: string;
}

export function recoverCommand(withSession: WithSession): Command {
  return new Command('recover')
    .description('set damaged manifests aside, and go back to a whole version if the newest is one of them')
    .argument(...TABLE_ARGUMENT)
    .option('--version <number>', 'the version to go back to; by default, the newest whole one', parseCount)
    .option('--branch <name>', 'recover this branch')
    .action((table: string, flags: RecoverFlags) => withSession((session) => recover(session, table, flags)));
}

async function recover(session: Session, name: string, flags: RecoverFlags): Promise<void> {
  const { printLines } = await import('../output.js');
  const target = await session.table(name);
  const done = await target.catalog.recoverTable(nameOrPath(target), { ...flags, signal: session.signal });
  const outcome =
    done.restoredVersion === undefined
      ? `The newest version, ${done.version}, is unchanged`
      : `Version ${done.version} is a copy of version ${done.restoredVersion}. The commits between them are lost`;
  await printLines([...done.setAside.map((file) => `Set aside ${file}`), outcome]);
}
