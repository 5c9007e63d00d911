import { PennonError, type VerifyResult } from '@pennon/core';
import { Command } from 'commander';
import { type FormatFlags, formatOption, TABLE_ARGUMENT } from '../flags.js';
import { nameOrPath, type Session, type WithSession } from '../session.js';

interface VerifyFlags extends FormatFlags {
  readonly deep?: boolean;
  readonly newestOnly?: boolean;
  readonly branch?: string;
}

export function verifyCommand(withSession: WithSession): Command {
  return new Command('verify')
    .description("check a table's files, and list those that are damaged")
    .argument(...TABLE_ARGUMENT)
    .option('--deep', 'also decode every value, blob and index')
    .option('--newest-only', 'stop at the newest whole version')
    .option('--branch <name>', 'check this branch')
    .addOption(formatOption())
    .action((table: string, flags: VerifyFlags) => withSession((session) => verify(session, table, flags)));
}

async function verify(session: Session, name: string, { format, ...options }: VerifyFlags): Promise<void> {
  const [{ printRows, report }, { Int64, Utf8 }] = await Promise.all([import('../output.js'), import('apache-arrow')]);
  const target = await session.table(name);
  const found = await target.catalog.verifyTable(nameOrPath(target), { ...options, signal: session.signal });
  const rows = found.damagedFiles.map(({ versions, ...damage }) => ({
    ...damage,
    oldest_version: versions?.[0],
    newest_version: versions?.[1],
  }));
  const [text, number] = [new Utf8(), new Int64()];
  const types = { kind: text, file: text, problem: text, oldest_version: number, newest_version: number };
  if (rows.length > 0 || format !== 'table') await printRows(types, rows, format);
  if (rows.length > 0) throw new PennonError('CorruptData', verdictOn(name, found));
  const checked = found.versionsChecked === 1 ? 'version' : `${found.versionsChecked} versions, up to`;
  report(`no damage found in ${checked} ${found.newestVersion}${options.deep ? '' : '. --deep also reads the values'}`);
}

function verdictOn(name: string, { damagedFiles, newestVersion, newestWholeVersion }: VerifyResult): string {
  const count = damagedFiles.length === 1 ? '1 damaged file' : `${damagedFiles.length} damaged files`;
  const whole =
    newestWholeVersion === undefined
      ? 'No version is whole'
      : `The newest whole version is ${newestWholeVersion} of ${newestVersion}`;
  const kinds = new Set(damagedFiles.map(({ kind }) => kind));
  const remedies = [
    ...(kinds.has('manifest') ? ['`pennon recover` sets damaged manifests aside'] : []),
    ...(kinds.has('index') ? ['A damaged index can be dropped and created again'] : []),
  ];
  return [`'${name}' has ${count}`, whole, ...remedies].join('. ');
}
