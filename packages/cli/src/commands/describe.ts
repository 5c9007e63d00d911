import type { TableDescription } from '@pennon/core';
import { Command } from 'commander';
import { type FormatFlags, formatOption, TABLE_ARGUMENT, type VersionFlags, withVersionFlags } from '../flags.js';
import type { Session, WithSession } from '../session.js';

type DescribeFlags = FormatFlags & VersionFlags;

export function describeCommand(withSession: WithSession): Command {
  return withVersionFlags(new Command('describe'))
    .description("show a table's columns, size and properties")
    .argument(...TABLE_ARGUMENT)
    .addOption(formatOption())
    .action((table: string, flags: DescribeFlags) => withSession((session) => describe(session, table, flags)));
}

/** The rows are the table's columns. The format for people has the other facts above them. */
async function describe(session: Session, name: string, { format, ...version }: DescribeFlags): Promise<void> {
  const [{ printLines, printRows }, { typeName }, { Bool, Utf8 }] = await Promise.all([
    import('../output.js'),
    import('@pennon/core/internal/arrow'),
    import('apache-arrow'),
  ]);
  const { VersionFacts } = await import('@pennon/core/internal');
  const { signal } = session;
  const facts = await VersionFacts.of(await session.open(await session.table(name), version), { signal });
  const description = facts.describe();
  if (format === 'table')
    await printLines([...factsOf(description, await facts.storedBytes({ signal }), facts.indices()), '']);
  const columns = description.schema.fields.map(({ name, type, nullable }) => ({
    column: name,
    type: typeName(type),
    nullable,
  }));
  await printRows({ column: new Utf8(), type: new Utf8(), nullable: new Bool() }, columns, format);
}

function factsOf(
  table: TableDescription,
  dataBytes: number,
  indices: readonly { name: string; bytes?: number }[],
): string[] {
  const facts: [string, string | number][] = [
    ['Table', table.name],
    ['Location', table.location],
    ['Version', `${table.version}, of ${table.timestamp.toISOString()}`],
    ['Rows', table.deletedRows > 0 ? `${table.rows}, and ${table.deletedRows} deleted` : table.rows],
    ['Size', `${sizeText(dataBytes)} in data files`],
    ['Fragments', table.fragments],
    ['Format', `${table.fileFormatVersion}${table.stableRowIds ? ', with stable row ids' : ''}`],
    ...(table.primaryKey ? [['Key', table.primaryKey.join(', ')] as [string, string]] : []),
    ...indices.map(({ name, bytes }): [string, string] => [
      'Index',
      bytes === undefined ? name : `${name}, ${sizeText(bytes)}`,
    ]),
    ...Object.entries(table.properties).map(([key, value]): [string, string] => ['Property', `${key}=${value}`]),
  ];
  return facts.map(([label, value]) => `${label.padEnd(11)}${value}`);
}

function sizeText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const exact = `${bytes.toLocaleString('en-US')} bytes`;
  return power === 0 ? exact : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB (${exact})`;
}
