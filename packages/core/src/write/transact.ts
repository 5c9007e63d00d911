import { type Commit, commit, requireWritable } from '../commit/commit.js';
import { fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { discard, uriOf } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, isPennonError, throwIfAborted } from '../errors.js';
import { CALL_OPTION_NAMES } from '../exec/call.js';
import { requireStoredVersions, type TableContext } from '../handle/context.js';
import { resolveWriteSettings, type WriteSettings } from '../options/write-options.js';
import type { FileTarget } from './data-file-builder.js';

/** The version that a change starts from. */
export async function versionToChange(context: TableContext, signal: AbortSignal | undefined): Promise<Version> {
  throwIfAborted(signal);
  const { log, pinned } = context;
  if (pinned !== undefined) {
    throw invalidInput(
      `This handle is pinned to version ${pinned.snapshot.version} of '${log.name}'. Open the table with no version to change it`,
    );
  }
  if (context.branch !== undefined) requireStoredVersions(context);
  if (context.confirmName !== undefined) await context.confirmName(signal);
  const latest = await log.latest({ signal });
  requireWritable(latest.snapshot);
  return latest;
}

export function settingsFor(
  { environment }: TableContext,
  options: object,
  properties: ReadonlyMap<string, string>,
  otherKeys: readonly string[] = [],
): WriteSettings {
  return resolveWriteSettings(options, properties, environment.writeDefaults, [...CALL_OPTION_NAMES, ...otherKeys]);
}

/** For new files of the table as it is. */
export function targetFor(
  { log }: TableContext,
  snapshot: Snapshot,
  settings: WriteSettings,
  signal?: AbortSignal,
): FileTarget {
  return { files: log.files, schema: snapshot.schema, version: fileVersionOf(snapshot), settings, signal };
}

export async function commitInTurn(
  { metadataUpdate, commitProperties: properties, ...context }: TableContext,
  request: Commit,
): Promise<Snapshot> {
  const { environment, log } = context;
  const committed = await environment.writers.run(uriOf(log.files.root), () =>
    commit(log, { ...request, metadataUpdate, properties }),
  );
  await environment.afterCommit(context, committed, request.operation.kind === 'rewrite');
  return committed;
}

/** Removes the staged files if the commit is known to have failed. */
export async function commitOrDiscard(context: TableContext, request: Commit): Promise<Snapshot> {
  try {
    return await commitInTurn(context, request);
  } catch (error) {
    if (!isPennonError(error, 'CommitOutcomeUnknown')) await discard(request.staged);
    throw error;
  }
}
