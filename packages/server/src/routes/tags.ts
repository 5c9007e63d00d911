import { contextOf, Limiter } from '@pennon/core/internal';
import { branch, count, PAGED, pageByName, text } from './fields.js';
import { type Call, type Handlers, handler, tableOf, tableToChange } from './handler.js';

const TARGET = { tag: text, version: count, branch };
const LOOKUPS_AT_ONCE = 16;

export const TAG_HANDLERS = {
  listTableTags: handler(PAGED, async (call, request) => {
    const { items, page_token } = pageByName(await (await tableOf(call)).listTags({ signal: call.signal }), request);
    const sizeOf = manifestSizes(call);
    const entries = items.map(async ({ name, version, branch }) => {
      return [name, { version, branch, manifestSize: await sizeOf(branch, version) }] as const;
    });
    return { tags: Object.fromEntries(await Promise.all(entries)), page_token };
  }),

  getTableTagVersion: handler({ tag: text }, async (call, { tag }) => {
    const { version, branch } = await contextOf(await tableOf(call)).refs.tag(tag, { signal: call.signal });
    return { version, branch };
  }),

  createTableTag: handler(TARGET, async (call, { tag, version, branch }) => {
    await (await tableOf(call, { branch })).createTag(tag, { version, signal: call.signal });
    return {};
  }),

  updateTableTag: handler(TARGET, async (call, { tag, version, branch }) => {
    await (await tableOf(call, { branch })).updateTag(tag, { version, signal: call.signal });
    return {};
  }),

  deleteTableTag: handler({ tag: text }, async (call, { tag }) => {
    await (await tableToChange(call)).deleteTag(tag, { signal: call.signal });
    return {};
  }),

  createTableBranch: handler(
    { name: text, from_branch: branch, from_version: count.optional() },
    async (call, request) => {
      const source = await tableOf(call, { branch: request.from_branch });
      await source.createBranch(request.name, { version: request.from_version, signal: call.signal });
      return {};
    },
  ),

  deleteTableBranch: handler({ name: text }, async (call, { name }) => {
    await (await tableOf(call)).deleteBranch(name, { signal: call.signal });
    return {};
  }),

  listTableBranches: handler(PAGED, async (call, request) => {
    const { items, page_token } = pageByName(
      await (await tableOf(call)).listBranches({ signal: call.signal }),
      request,
    );
    const sizeOf = manifestSizes(call);
    const entries = items.map(async ({ name, parentBranch, parentVersion, createdAt }) => {
      const manifestSize = await sizeOf(parentBranch, parentVersion);
      return [name, { parentBranch, parentVersion, createAt: createdAt.getTime() / 1000, manifestSize }] as const;
    });
    return { branches: Object.fromEntries(await Promise.all(entries)), page_token };
  }),
} satisfies Partial<Handlers>;

/** Looks up the size of a version's manifest, which is 0 if it is gone. Each branch is opened once. */
function manifestSizes(call: Call): (branch: string | undefined, version: number) => Promise<number> {
  const tables = new Map<string | undefined, ReturnType<typeof tableOf>>();
  const lookups = new Limiter(LOOKUPS_AT_ONCE);
  return (branch, version) =>
    lookups.run(async () => {
      const table = tables.get(branch) ?? tableOf(call, { branch });
      tables.set(branch, table);
      const { manifests } = contextOf(await table).log;
      return (await manifests.find(version, 'inverted', { signal: call.signal }))?.size ?? 0;
    });
}
