import { PennonError } from '@pennon/core';
import { invalidInput, joinPath } from '@pennon/core/adapter';
import { contextOf, manifestPath, type TableContext, VERSIONS_FOLDER } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import type { TableVersion } from '@pennon/namespace-rest/internal';
import { z } from 'zod';
import { CREATE_VERSION, createVersion } from './create-version.js';
import { branch, count, flag, PAGED } from './fields.js';
import { type Call, type Fields, type Handlers, handler, logOf, object, tableToChange } from './handler.js';

const LIST = { ...PAGED, branch, descending: flag.optional() };
/** The end is not part of it, and -1 stands for none. */
const range = object({ start_version: count, end_version: z.int().min(-1) });

type Log = TableContext['log'];

export const VERSION_HANDLERS = {
  listTableVersions: handler(LIST, async (call, request) =>
    listVersions(await logOf(call, request.branch), request, call),
  ),

  describeTableVersion: handler({ branch, version: count.optional() }, async (call, { branch, version }) => {
    const log = await logOf(call, branch);
    const { signal } = call;
    const entry = await (version === undefined
      ? log.manifests.latest({ signal })
      : log.manifests.find(version, 'inverted', { signal }));
    if (entry !== undefined) return { version: await describe(log, entry, call) };
    throw new PennonError('TableVersionNotFound', `Table '${log.name}' has no version ${version ?? 'yet'}`);
  }),

  createTableVersion: handler(CREATE_VERSION, async (call, request) => ({
    version: await createVersion(call, request),
  })),

  batchDeleteTableVersions: handler(
    { branch, ranges: z.array(range).max(10_000) },
    async (call, { branch, ranges }) => {
      const table = await tableToChange(call, branch);
      const { log, refs } = contextOf(table);
      const { manifests } = log;
      const [names, held] = await Promise.all([manifests.list({ signal: call.signal }), refs.versionsHeld(branch)]);
      const doomed = names.filter(({ version }) =>
        ranges.some(({ start_version: start, end_version: end }) => version >= start && (end === -1 || version < end)),
      );
      // The record of a version is its manifest, so these would take rows with them that are still meant to be read.
      const kept = doomed.find(({ version }) => held.has(version) || version === names.at(-1)?.version);
      if (kept)
        throw invalidInput(`Nothing was deleted: version ${kept.version} is the newest, tagged or branched from`);
      await manifests.remove(doomed);
      return { deleted_count: doomed.length };
    },
  ),

  restoreTable: handler({ branch, version: count }, async (call, { branch, version }) =>
    (await tableToChange(call, branch)).restore(version, { signal: call.signal }),
  ),
} satisfies Partial<Handlers>;

/** The token is the last version that was given. */
async function listVersions(
  log: Log,
  request: Fields<typeof LIST>,
  call: Call,
): Promise<ResponseOf<'listTableVersions'>> {
  const { descending, limit = Infinity, page_token: token } = request;
  const { signal } = call;
  if (token && !/^\d+$/.test(token)) throw invalidInput("'page_token' is not one that this server gave");
  // How a client finds the newest version, before every read and write.
  if (descending && limit === 1 && !token) {
    const newest = await log.manifests.latest({ signal });
    if (newest === undefined) return { versions: [] };
    const page_token = newest.version > 1 ? String(newest.version) : undefined;
    return { versions: [await describe(log, newest, call)], page_token };
  }
  const all = await log.manifests.list({ signal });
  const rest = (descending ? all.toReversed() : all).filter(
    ({ version }) => !token || (descending ? version < Number(token) : version > Number(token)),
  );
  const { store, path: root } = log.files.root;
  const files = new Map<string, Partial<TableVersion>>();
  for await (const { path, size, modifiedMs } of store.list(joinPath(root, VERSIONS_FOLDER), { signal })) {
    files.set(path, { manifest_size: size, timestamp_millis: Math.floor(modifiedMs) });
  }
  const versions = rest.slice(0, limit).map((name) => {
    const path = name.path ?? manifestPath(root, name);
    return { ...files.get(path), version: name.version, manifest_path: path };
  });
  return { versions, page_token: rest.length > limit ? String(rest[limit - 1].version) : undefined };
}

async function describe(
  log: Log,
  { version, path }: { version: number; path: string },
  { signal }: Call,
): Promise<TableVersion> {
  const info = await log.files.root.store.head(path, { signal });
  return {
    version,
    manifest_path: path,
    manifest_size: info?.size,
    timestamp_millis: info && Math.floor(info.modifiedMs),
  };
}
