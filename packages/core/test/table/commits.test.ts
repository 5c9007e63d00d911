import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { encodeManifestFile } from '../../src/commit/manifest-file.js';
import { PennonError } from '../../src/index.js';
import { contextOf } from '../../src/table/table.js';
import {
  before,
  failure,
  filesIn,
  idsIn,
  interceptStore,
  isCommit,
  numberedTable,
  reopen,
  rowsFrom,
} from './support.js';

const latestOf = (table) => contextOf(table).log.latest();
const outage = () => new PennonError('ServiceUnavailable', 'The store answered 500');

describe('a store that keeps the manifest and answers with an error', () => {
  it.each(['ServiceUnavailable', 'ObjectAlreadyExists'])('gives one success after %s', async (code) => {
    const table = await numberedTable(1);
    interceptStore(table, async (call, proceed) => {
      const result = await proceed();
      if (isCommit(call)) throw new PennonError(code, 'The store answered with an error');
      return result;
    });
    expect(await table.append(rowsFrom(1, 2))).toEqual({ version: 2, rows: 1 });
    expect(await idsIn(await reopen(table))).toEqual([0, 1]);
  });

  it('deletes nothing while the outcome is unknown', async () => {
    const table = await numberedTable(1);
    let down = false;
    interceptStore(table, async (call, proceed) => {
      if (down && call.method !== 'delete') throw outage();
      const result = await proceed();
      if (!isCommit(call)) return result;
      down = true;
      throw outage();
    });
    await expect(table.append(rowsFrom(1, 2))).rejects.toMatchObject({
      code: 'CommitOutcomeUnknown',
      retryable: false,
    });
    expect(await idsIn(await reopen(table))).toEqual([0, 1]);
  });
});

describe('a writer that pauses at version 1 while later versions come and go', () => {
  const append = (other) => other.append(rowsFrom(6, 7));
  const remove = (other) => other.delete({ where: 'id = 0' });
  it.each([
    ['an append', append, false],
    ['a delete', remove, false],
    ['a delete, with version 1 tagged', remove, true],
  ])('never re-creates version 2 when version 3 is %s', async (_, third, tagged) => {
    const table = await numberedTable(2);
    const other = await reopen(table);
    if (tagged) await other.createTag('first');
    before(table, isCommit, async () => {
      await other.append(rowsFrom(5, 6));
      await third(other);
      await other.vacuum({ retainVersions: 1 });
      // File times are coarse.
      await new Promise((resolve) => setTimeout(resolve, 20));
    });
    const outcome = await table.append(rowsFrom(9, 10)).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toMatchObject(failure('CommitOutcomeUnknown'));
    expect((await idsIn(other)).includes(9)).toBe(!(outcome instanceof Error));
    expect((await other.history()).map(({ version }) => version)).not.toContain(2);
  });
});

describe('a table with a long history', () => {
  async function longHistory() {
    const table = await numberedTable(1);
    for (let commit = 0; commit < 40; commit++) await table.setProperties({ commit: String(commit) });
    return table;
  }

  it('is not listed again for each call', async () => {
    const table = await longHistory();
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => vi.useRealTimers());
    await (await reopen(table)).append(rowsFrom(1, 2));
    const listed = [];
    interceptStore(table, ({ method, path }, proceed) => {
      if (method === 'listFolder') listed.push(path.split('/').at(-1));
      return proceed();
    });
    expect(await table.append(rowsFrom(2, 3))).toMatchObject({ version: 43 });
    expect(listed).not.toContain('_versions');
  });

  it.each([false, true])('shows its newest version across a vacuumed gap, with a tag: %s', async (tagged) => {
    const table = await longHistory();
    const other = await reopen(table);
    if (tagged) await other.createTag('kept');
    await other.append(rowsFrom(1, 2));
    await other.append(rowsFrom(2, 3));
    await other.vacuum({ retainVersions: 1 });
    expect(await idsIn(table)).toEqual([0, 1, 2]);
  });
});

it('names a damaged newest manifest, and the way back', async () => {
  const table = await numberedTable(1);
  await table.append(rowsFrom(1, 2));
  const file = `/${(await latestOf(table)).entry.path}`;
  truncateSync(file, 20);
  const error = await reopen(table).catch((thrown) => thrown);
  expect(error).toMatchObject(failure('CorruptData', /Version 1 can still be opened/));
  expect(error.message).toContain(file);
  expect(await idsIn(await reopen(table, { version: 1 }))).toEqual([0]);
});

it('stores data and transaction before the manifest that names them', async () => {
  const table = await numberedTable(1);
  const done = [];
  interceptStore(table, async (call, proceed) => {
    if (isCommit(call)) done.push('manifest');
    const result = await proceed();
    if (['finish', 'put'].includes(call.method) && !isCommit(call)) done.push(call.path.split('.').at(-1));
    return result;
  });
  await table.append(rowsFrom(1, 2));
  expect(done).toEqual(['lance', 'txn', 'manifest']);
});

it('leaves no commit and no file when a long source throws halfway', async () => {
  const table = await numberedTable(1);
  const files = filesIn(table.location);
  async function* source() {
    yield* rowsFrom(0, 5000);
    throw new Error('The source broke');
  }
  await expect(table.append(source(), { maxRowsPerFile: 1000 })).rejects.toThrow('The source broke');
  expect(filesIn(table.location)).toEqual(files);
});

describe('what Pennon does not understand in a manifest', () => {
  async function tableWith(change) {
    const table = await numberedTable(4, { maxRowsPerFile: 2 });
    const { entry, snapshot } = await latestOf(table);
    writeFileSync(`/${entry.path}`, encodeManifestFile(change(snapshot)));
    return reopen(table);
  }

  it('is carried forward', async () => {
    // Field 1000, length-delimited.
    const unknown = (text) => ({ _unknownFields: { 8002: [Buffer.from([text.length, ...Buffer.from(text)])] } });
    const table = await tableWith((snapshot) => ({
      ...snapshot,
      manifest: { ...snapshot.manifest, ...unknown('of the table'), tableMetadata: new Map([['k', 'metadata']]) },
      fragments: snapshot.fragments.map((fragment) => ({ ...fragment, ...unknown('of a fragment') })),
    }));
    await table.append(rowsFrom(4, 5));
    await table.delete({ where: 'id = 0' });
    await table.addColumns({ set: { extra: '1' } });
    await table.setProperties({ a: 'b' });
    const stored = readFileSync(`/${(await latestOf(table)).entry.path}`, 'latin1');
    for (const text of ['of the table', 'of a fragment', 'metadata']) expect(stored).toContain(text);
  });

  it('refuses each change where a flag says that it matters', async () => {
    const writerFlags = String(1n << 40n);
    const table = await tableWith((snapshot) => ({ ...snapshot, manifest: { ...snapshot.manifest, writerFlags } }));
    expect(await table.countRows()).toBe(4);
    for (const change of [
      () => table.append(rowsFrom(4, 5)),
      () => table.delete({ where: 'true' }),
      () => table.optimize(),
      () => table.vacuum(),
      () => table.restore(1),
    ]) {
      await expect(change()).rejects.toMatchObject(failure('Unsupported', new RegExp(writerFlags)));
    }
  });
});
