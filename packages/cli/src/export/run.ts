import { invalidInput } from '@pennon/core/adapter';
import { type ExportOptions, type ExportResult, exportFiles } from '@pennon/files';
import type { RowFlags, VersionFlags } from '../flags.js';
import { Notes } from '../notes.js';
import { printLines } from '../output.js';
import { countOf } from '../progress-bar.js';
import type { Session } from '../session.js';
import { StatusLine } from '../status-line.js';

interface TableFlags extends RowFlags, VersionFlags {
  readonly columns?: readonly string[];
  readonly where?: string;
}

export interface ExportFlags extends TableFlags, Omit<ExportOptions, 'catalog' | 'signal' | 'onProgress' | 'onNotice'> {
  readonly sql?: string;
}

export async function runExport(session: Session, args: readonly string[], flags: ExportFlags): Promise<void> {
  const { sql, format, partitionBy, overwrite, compression, delimiter, header, formulaGuard, ...ofTable } = flags;
  if (args.length !== (sql === undefined ? 2 : 1))
    throw invalidInput('export takes a table and a path, or --sql and a path');
  const path = args[args.length - 1];
  if (path === '-') throw invalidInput('export writes files. scan and sql print rows, in the format of --format');
  const [notes, status] = [new Notes(), new StatusLine(process.stderr)];
  const options: ExportOptions = {
    ...{ format, partitionBy, overwrite, compression, delimiter },
    // Commander makes these true unless they are given.
    header: header ? undefined : false,
    formulaGuard: formulaGuard ? undefined : false,
    signal: session.signal,
    onProgress: ({ rows }) => status.show(`Exporting, ${countOf(rows, 'row')}`),
    onNotice: notes.add,
  };
  if (sql !== undefined && Object.keys(ofTable).length > 0)
    throw invalidInput('The flags that choose rows are for a table. With --sql, the query chooses them');
  const { rows, files } = await (sql === undefined
    ? exportTable(session, args[0], ofTable, path, options)
    : exportQuery(session, sql, path, options)
  ).finally(() => status.clear());
  notes.report();
  await printLines([`Exported ${countOf(rows, 'row')} to ${path}${files > 1 ? `, in ${countOf(files, 'file')}` : ''}`]);
}

async function exportTable(
  session: Session,
  name: string,
  flags: TableFlags,
  path: string,
  options: ExportOptions,
): Promise<ExportResult> {
  const { columns, compute: computed, where, orderBy } = flags;
  const target = await session.table(name);
  const table = await session.open(target, flags);
  const rows = table.scan({ columns, computed, where, orderBy, blobs: 'bytes', signal: session.signal });
  return exportFiles(rows, path, { ...options, catalog: target.catalog });
}

async function exportQuery(
  session: Session,
  query: string,
  path: string,
  options: ExportOptions,
): Promise<ExportResult> {
  const { catalogs, conf } = await session.forSql();
  const [catalog] = catalogs.values();
  const sql = (await import('@pennon/sql')).openSql(catalogs, { conf, allowPaths: true });
  try {
    const result = await sql.sql(query, { signal: session.signal, onNotice: options.onNotice });
    if (result.schema.fields.length === 0)
      throw invalidInput('The statement of --sql has run, but is no query and gives no rows');
    return await exportFiles(result, path, {
      ...options,
      catalog: typeof catalog === 'function' ? await catalog() : catalog,
    });
  } finally {
    await sql.close();
  }
}
