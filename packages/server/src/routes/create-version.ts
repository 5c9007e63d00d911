// The commit of a client that writes its own files, and leaves only the race to the server.
import { isPennonError, PennonError } from '@pennon/core';
import { invalidInput, joinPath, messageOf, tolerating } from '@pennon/core/adapter';
import { decodeManifestFile, manifestPath, type TableContext, VERSIONS_FOLDER } from '@pennon/core/internal';
import type { TableVersion } from '@pennon/namespace-rest/internal';
import { z } from 'zod';
import { tooLarge } from '../failures.js';
import { branch, count, positive, text } from './fields.js';
import { type Call, type Fields, logOf } from './handler.js';

export const CREATE_VERSION = {
  branch,
  version: positive,
  manifest_path: text,
  manifest_size: count.optional(),
  // It describes the staged file, which is read and checked whole.
  e_tag: z.string().optional(),
  naming_scheme: z.enum(['V1', 'V2']).optional(),
};

type Log = TableContext['log'];
type Name = Parameters<typeof manifestPath>[1];

export async function createVersion(call: Call, request: Fields<typeof CREATE_VERSION>): Promise<TableVersion> {
  const { version, naming_scheme: scheme } = request;
  const log = await logOf(call, request.branch);
  const { store, path: root } = log.files.root;
  const staged = stagedPathIn(root, request.manifest_path);
  const bytes = await readStaged(call, log, staged);
  const latest = await log.manifests.latest({ signal: call.signal });
  const naming =
    scheme === undefined ? (latest?.naming ?? 'inverted') : ({ V1: 'plain', V2: 'inverted' } as const)[scheme];
  const name = { version, naming };
  if (naming !== (latest?.naming ?? naming))
    throw invalidInput(`The table's manifests are not named by scheme ${scheme}`);
  if (version !== (latest?.version ?? 0) + 1) {
    // A request that is sent again finds its own version.
    if (bytes === undefined || !(await isStored(log, name, bytes))) throw conflict(log, version);
  } else {
    if (bytes === undefined) throw invalidInput("No manifest is staged at 'manifest_path'");
    checkManifest(call, bytes, name, request.manifest_size);
    await publish(log, name, bytes);
  }
  // What is left is only waste, and must not make a commit look failed.
  await store.delete([staged]).catch(() => {});
  return { version, manifest_path: manifestPath(root, name), manifest_size: bytes.length };
}

/** The server reads this file with its own rights and then deletes it, so it must be the table's, and no version. */
function stagedPathIn(root: string, given: string): string {
  const folder = joinPath(root, VERSIONS_FOLDER);
  const file = /\/(\w[\w.-]*)$/.exec(given)?.[1];
  const path = `${folder}/${file}`;
  if (file !== undefined && !/\.(manifest|json)$/.test(file) && given.replace(/^\//, '') === path) return path;
  throw invalidInput(`'manifest_path' must be a staged file in ${folder}, such as 1.manifest-<uuid>`);
}

async function readStaged({ settings, signal }: Call, log: Log, path: string): Promise<Uint8Array | undefined> {
  const { store } = log.files.root;
  const { size = 0 } = (await store.head(path, { signal })) ?? {};
  if (size > settings.maxBatchSize) throw tooLarge('The manifest', settings.maxBatchSize, 'max_batch_size');
  return (await tolerating(['ObjectNotFound'], store.get(path, { signal })))?.bytes;
}

/** Once it is the newest, a bad manifest would stop every reader. And other engines follow its base paths anywhere. */
function checkManifest({ tenant }: Call, bytes: Uint8Array, name: Name, size = bytes.length): void {
  if (size !== bytes.length) throw invalidInput(`The staged manifest has ${bytes.length} bytes, not ${size}`);
  let snapshot: ReturnType<typeof decodeManifestFile>;
  try {
    snapshot = decodeManifestFile(bytes, name.naming);
  } catch (error) {
    throw isPennonError(error, 'Unsupported')
      ? error
      : invalidInput(`The staged file is no manifest: ${messageOf(error)}`);
  }
  if (snapshot.version !== name.version) throw invalidInput(`The staged manifest is of version ${snapshot.version}`);
  for (const { uri } of snapshot.manifest.basePaths) tenant.allowed?.check(uri);
}

async function publish(log: Log, name: Name, bytes: Uint8Array): Promise<void> {
  try {
    await log.manifests.publish(name, bytes);
  } catch (cause) {
    // A store may keep the manifest and still fail, and a request that timed out may yet arrive.
    const stored = await isStored(log, name, bytes).catch(() => undefined);
    if (stored) return;
    if (stored === false && isPennonError(cause, 'ObjectAlreadyExists')) throw conflict(log, name.version);
    throw new PennonError('CommitOutcomeUnknown', messageOf(cause), { cause });
  }
}

async function isStored(log: Log, { version, naming }: Name, bytes: Uint8Array): Promise<boolean> {
  const entry = await log.manifests.find(version, naming);
  return (
    entry?.size === bytes.length && Buffer.compare((await log.files.root.store.get(entry.path)).bytes, bytes) === 0
  );
}

function conflict(log: Log, version: number): PennonError {
  return new PennonError('ConcurrentModification', `Version ${version} is not the next of '${log.name}'`);
}
