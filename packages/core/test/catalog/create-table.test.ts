import { describe, expect, it } from 'vitest';
import type { Namespace } from '../../src/adapter.js';
import { PennonError } from '../../src/index.js';
import { labelsOf, memoryCatalog, rows } from './support.js';

describe('a create that writes first and names last', () => {
  async function withPublish(publish) {
    let location: string;
    const catalog = await memoryCatalog({}, (real) => ({
      async stageTable(id, call) {
        const staged = await real.stageTable(id, call);
        location = staged.location;
        return { ...staged, publish: () => publish(() => staged.publish({})) };
      },
    }));
    await catalog.createNamespace('db');
    return { catalog, written: () => labelsOf(catalog.openPath(location)) };
  }

  it('succeeds when only the answer was lost', async () => {
    const { catalog } = await withPublish(async (send) => {
      await send();
      throw new PennonError('ServiceUnavailable', 'timed out');
    });
    await catalog.createTable('db.t', rows('a'));
    expect(await labelsOf(catalog.openTable('db.t'))).toEqual(['a']);
  });

  it('keeps its files while the name may yet land', async () => {
    const { catalog, written } = await withPublish(() =>
      Promise.reject(new PennonError('ServiceUnavailable', 'timed out')),
    );
    await expect(catalog.createTable('db.t', rows('a'))).rejects.toThrow('timed out');
    expect([await written(), await catalog.listTables('db')]).toEqual([['a'], []]);
  });

  it('deletes its files when the name is refused', async () => {
    const { catalog, written } = await withPublish(() => Promise.reject(new PennonError('PermissionDenied', 'no')));
    await expect(catalog.createTable('db.t', rows('a'))).rejects.toMatchObject({ code: 'PermissionDenied' });
    await expect(written()).rejects.toMatchObject({ code: 'TableNotFound' });
  });
});

describe('a create that declares first', () => {
  it('gives the name back to a rival that committed while it was being withdrawn', async () => {
    const catalog = await memoryCatalog({}, (real) => ({
      stageTable: undefined,
      async deregisterTable(id, call) {
        await catalog.createTable(id, rows('rival'));
        await real.deregisterTable(id, call);
      },
    }));
    await catalog.createNamespace('db');
    await expect(catalog.createTable('db.t', [{ label: 1 }, { label: 'a' }])).rejects.toThrow(PennonError);
    expect(await labelsOf(catalog.openTable('db.t'))).toEqual(['rival']);
  });

  it('fails, rather than lose its rows in silence, when the name that it was filling goes', async () => {
    let backend: Namespace;
    const catalog = await memoryCatalog({}, (real) => {
      backend = real;
      return {};
    });
    await catalog.createNamespace('db');
    await backend.declareTable(['db', 't'], {});
    async function* source() {
      await catalog.deregisterTable('db.t');
      yield* rows('a');
    }
    await expect(catalog.createTable('db.t', source())).rejects.toMatchObject({ code: 'ConcurrentModification' });
  });
});
