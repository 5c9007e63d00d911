import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { isPennonError } from '@pennon/core';
import { inContext, invalidInput } from '@pennon/core/adapter';
import { untilAborted } from '@pennon/core/internal';
import { openSql, type SqlResult, type SqlSession } from '@pennon/sql';
import type { FormatFlags } from '../flags.js';
import { report } from '../output.js';
import type { Session } from '../session.js';
import { printCounts, summaryOf } from './changes.js';
import { parametersOf } from './parameters.js';
import { printResult } from './print.js';

export interface SqlFlags extends FormatFlags {
  readonly file?: string;
  readonly param?: readonly string[];
  readonly counts?: boolean;
  readonly maxRows?: number;
  readonly remote?: string;
  readonly memoryLimit?: string;
  readonly spillLimit?: string;
  readonly tempDirectory?: string;
  readonly threads?: number;
}

export async function runSql(session: Session, statements: string | undefined, flags: SqlFlags): Promise<void> {
  const { file, format, remote, param, counts, maxRows, ...limits } = flags;
  const isShell = statements === undefined && file === undefined && process.stdin.isTTY;
  if (isShell && (param || counts))
    throw invalidInput('--param and --counts are for statements that are given, not for the shell');
  const { signal } = session;
  if (statements !== undefined && file !== undefined) throw invalidInput('Give statements or --file, not both');
  const { catalogs, conf } = await session.forSql();
  const engine = remote === undefined ? undefined : (await import('./remote.js')).remoteEngine(remote);
  const sql = openSql(catalogs, { ...limits, engine, conf, allowPaths: true });
  try {
    if (isShell) await (await import('./shell.js')).runShell(sql, format, signal, maxRows);
    else await runScript(sql, statements ?? (await readScript(file, signal)), flags, signal);
  } finally {
    await sql.close();
  }
}

/** The decoder drops a byte order mark. */
async function readScript(file: string | undefined, signal: AbortSignal): Promise<string> {
  const reading = file === undefined || file === '-' ? buffer(process.stdin) : readFile(file);
  const bytes = await untilAborted(reading, signal).catch((error: unknown) => {
    throw inContext(file ?? 'Standard input', error, 'InvalidInput');
  });
  try {
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8', { fatal: true }).decode(
      bytes,
    );
  } catch {
    throw invalidInput(`${file ?? 'Standard input'} is not UTF-8`);
  }
}

async function runScript(sql: SqlSession, text: string, flags: SqlFlags, signal: AbortSignal): Promise<void> {
  const { format, param, counts, maxRows } = flags;
  const options = { params: param && parametersOf(param), signal, onNotice: report };
  // One IPC stream has room for only one result.
  const results: AsyncIterable<SqlResult> =
    format === 'arrow' ? lastOf(sql.sql(text, options)) : sql.script(text, options);
  try {
    for await (const result of results) {
      const change = result.schema.fields.length === 0 ? result.change : undefined;
      if (change && counts) await printCounts(change, format);
      else if ((await printResult(result, format, signal, maxRows)).isCut) report(`stopped at --max-rows ${maxRows}`);
      if (change && !counts && process.stderr.isTTY) report(summaryOf(change));
    }
  } catch (error) {
    throw isPennonError(error, 'Aborted')
      ? new Error('interrupted. The statements that had finished stay done')
      : error;
  }
}

async function* lastOf(result: Promise<SqlResult>): AsyncGenerator<SqlResult> {
  yield result;
}
