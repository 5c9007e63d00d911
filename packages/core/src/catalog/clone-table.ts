import type { TableContext } from '../handle/context.js';
import { OPEN_OPTION_NAMES } from '../handle/time-travel.js';
import { type CloneOptions, ShallowClone } from '../table/clone.js';
import { contextOf, Table } from '../table/table.js';
import type { CatalogBackend } from './backend.js';
import { createOrOpen } from './create-if-absent.js';
import type { Identifier } from './identifier.js';

export const CLONE_OPTION_NAMES = [...OPEN_OPTION_NAMES, 'ifNotExists', 'commitProperties'];

export async function cloneToName(
  backend: CatalogBackend,
  source: Identifier | Table<unknown>,
  target: Identifier,
  options: CloneOptions,
): Promise<Table> {
  const call = { signal: options.signal };
  const clone = await cloneOf(backend, source, options);
  return createOrOpen(
    { ...call, ifNotExists: options.ifNotExists },
    {
      create: (_, onWrite) =>
        backend.createWith(target, call, async (entry) => {
          onWrite();
          return clone.writeTo(await backend.contextAt(target, entry));
        }),
      open: async () => backend.open(target, await backend.describeTable(target, call), call),
    },
  );
}

export async function cloneToPath(
  backend: CatalogBackend,
  source: Identifier | Table<unknown>,
  target: TableContext,
  options: CloneOptions,
): Promise<Table> {
  const call = { signal: options.signal };
  const clone = await cloneOf(backend, source, options);
  const open = async (): Promise<Table> => {
    await target.log.latest(call);
    return new Table(target);
  };
  return createOrOpen({ ...call, ifNotExists: options.ifNotExists }, { create: () => clone.writeTo(target), open });
}

async function cloneOf(
  backend: CatalogBackend,
  source: Identifier | Table<unknown>,
  options: CloneOptions,
): Promise<ShallowClone> {
  const isName = typeof source === 'string' || Array.isArray(source);
  const context = isName ? await backend.contextOf(source, { signal: options.signal }) : contextOf(source as Table);
  return ShallowClone.of(context, options);
}
