import { cpSync } from 'node:fs';
import { Int64 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { openCatalog, PennonError } from '../../src/index.js';
import { interceptStore, newTable, range, tablePath } from './support.js';

const rowsOf = (start, end) =>
  range(start, end).map((id) => ({ id, blob: new Uint8Array(id % 2 ? 70_000 : 9).fill(id) }));

const OPERATIONS = {
  append: (table) => table.append(rowsOf(6, 9), { maxRowsPerFile: 2 }),
  overwrite: (table) => table.overwrite(rowsOf(6, 8)),
  commitFragments: async (table) => table.commitFragments(await table.writeFragments(rowsOf(6, 8))),
  delete: (table) => table.delete({ where: 'id IN (1, 2, 3, 5)' }),
  update: (table) => table.update({ where: 'id = 3', set: { id: '33' } }),
  upsert: (table) => table.merge(rowsOf(5, 7), { on: 'id' }),
  partialMerge: (table) => table.merge([{ id: 5 }, { id: 6 }], { on: 'id', whenAbsentFromSource: 'delete' }),
  addColumns: (table) => table.addColumns({ set: { twice: 'id * 2' } }),
  updateColumns: (table) => table.updateColumns({ set: { id: 'id + 100' } }),
  widen: (table) => table.alterColumn('id', { type: new Int64() }),
  rename: (table) => table.alterColumn('id', { name: 'key' }),
  dropColumns: (table) => table.dropColumns(['blob']),
  setProperties: (table) => table.setProperties({ owner: 'ops' }),
  createTag: (table) => table.createTag('kept', { version: 1 }),
  restore: (table) => table.restore(1),
  optimize: (table) => table.optimize({ maxFragments: 2 }),
  vacuum: (table) => table.vacuum({ retainVersions: 1 }),
};

/** How the store fails at the chosen call, and whether it stays down. */
const FAULTS = {
  'a refused call': { performs: false, lasts: false },
  'a lost answer': { performs: true, lasts: false },
  'an outage': { performs: false, lasts: true },
  'a lost answer and an outage': { performs: true, lasts: true },
};

async function withTable(path, use) {
  const catalog = await openCatalog({ impl: 'dir', root: 'memory://', sync_writes: false });
  try {
    return await use(await catalog.openPath(path));
  } finally {
    await catalog.close();
  }
}

/** Reads every byte of every version, and gives what the newest holds. */
function stateOf(path) {
  return withTable(path, async (table) => {
    let rows = [];
    for (const { version } of await table.history()) rows = await table.scan({ version, blobs: 'bytes' }).toArray();
    const { version, properties } = await table.describe();
    const brief = rows.map(({ blob, ...rest }) => ({ ...rest, blob: blob && [blob.length, blob[0], blob.at(-1)] }));
    return { version, properties, rows: brief };
  });
}

describe.each(Object.entries(FAULTS))('%s at each store call in turn', (_, { performs, lasts }) => {
  it.each(Object.entries(OPERATIONS))('leaves the old or the new version of %s, whole', async (_, operate) => {
    const origin = await newTable(rowsOf(0, 3), { properties: { 'blob.lance.encoding': 'blob' } });
    await origin.overwrite(rowsOf(0, 6), { maxRowsPerFile: 2 });
    await origin.delete({ where: 'id IN (0, 4)' });

    async function runFailingAt(failing) {
      const path = tablePath();
      cpSync(origin.location, path, { recursive: true });
      let calls = 0;
      const error = await withTable(path, (table) => {
        interceptStore(table, async (_, proceed) => {
          const call = calls++;
          if (call < failing || (call > failing && !lasts)) return proceed();
          if (performs && call === failing) await proceed();
          throw new PennonError('ServiceUnavailable', 'Injected');
        });
        return operate(table).then(
          () => undefined,
          (thrown) => thrown,
        );
      });
      return { calls, error, state: await stateOf(path) };
    }

    const old = await stateOf(origin.location);
    const clean = await runFailingAt(Number.POSITIVE_INFINITY);
    expect(clean.error).toBeUndefined();
    expect(clean.calls).toBeGreaterThan(2);
    for (const failing of range(0, clean.calls)) {
      const { error, state } = await runFailingAt(failing);
      if (error !== undefined) expect(['ServiceUnavailable', 'CommitOutcomeUnknown']).toContain(error.code);
      const allowed = error === undefined ? [clean.state] : error.retryable ? [old] : [old, clean.state];
      expect(allowed, `call ${failing}: ${error?.message}`).toContainEqual(state);
    }
  });
});
