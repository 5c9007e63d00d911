import { Field, FixedSizeList, Float16, Float32, Float64, Schema, Struct } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { newTable, numberedTable, rowsIn } from '../table/support.js';
import { distance, errorOf, found, nearestIn, vectorSchema, vectorTable } from './support.js';

describe('an exact search', () => {
  const cases = [new Float16(), new Float32(), new Float64()].flatMap((item) =>
    [1, 7, 37].map((dimension) => ({ item, dimension, name: `${item} x ${dimension}` })),
  );
  it.each(cases)('gives the true distances of $name', async ({ item, dimension }) => {
    const { table, draw } = await vectorTable(700, { dimension, item, options: { maxRowsPerFile: 300 } });
    const [rows, vector] = [await rowsIn(table), draw()];
    for (const metric of ['l2', 'cosine', 'dot'] as const) {
      const least = rows.map((row) => distance(metric, vector, row.vector)).sort((a, b) => a - b);
      const nearest = await table.search({ vector, metric, k: 25 }).toArray();
      expect(nearest).toHaveLength(25);
      nearest.forEach((row, at) => {
        expect(row._distance).toBeCloseTo(least[at], 3);
        expect(row._distance).toBeCloseTo(distance(metric, vector, row.vector), 3);
      });
    }
  });

  it('filters first, leaves out deleted rows, and pages by offset', async () => {
    const { table, rows, draw } = await vectorTable(3000, { options: { maxRowsPerFile: 1000 } });
    await table.delete({ where: 'id % 3 = 0' });
    const vector = draw();
    const expected = nearestIn(
      rows.filter(({ id }) => id % 3 !== 0 && id > 2900),
      vector,
      { k: 15 },
    );
    const query = { vector, where: 'id > ?', params: [2900] };
    expect(await found(table, query)).toEqual(expected.slice(0, 10));
    expect(await found(table, { ...query, offset: 10, k: 5 })).toEqual(expected.slice(10));
    expect(await found(table, { vector, version: 1 })).toEqual(nearestIn(rows, vector));
    expect(await found(table, { vector, k: 5000 })).toHaveLength(2000);
    expect(await found(table, { vector, where: 'false' })).toEqual([]);
  });

  it('never gives a vector that is null, or has a null or NaN', async () => {
    const vectors = [null, [0, null], [0, Number.NaN], [3, 4], [0, 0], [3, 4]];
    const table = await newTable(
      vectors.map((vector, id) => ({ id, vector })),
      { schema: vectorSchema(2) },
    );
    expect(await found(table, { vector: [0, 0] })).toEqual([4, 3, 5]);
    expect(await found(table, { vector: [1, 1], metric: 'cosine' })).toEqual([3, 5]);
  });

  it('gives Arrow, with the distance last', async () => {
    const { table, rows } = await vectorTable(50);
    const search = table.search({ vector: rows[7].vector, k: 1, columns: ['_distance', 'id', '_rowid'] });
    expect((await search.schema()).names).toEqual(['id', '_rowid', '_distance']);
    expect((await search.toArrow()).toArray().map((row) => row.toJSON())).toEqual([
      { id: 7, _rowid: 7n, _distance: 0 },
    ]);
    expect(await search.explain()).toBe("Find the 1 nearest in 'vector' by l2\nSearch exactly 50 rows in 1 fragment");
    for await (const batch of search) expect(batch.numRows).toBe(1);
  });

  it('needs the column named where there are two, and finds one inside a struct', async () => {
    const pair = (name) => new Field(name, new FixedSizeList(2, new Field('item', new Float32(), true)), true);
    const schema = new Schema([pair('a'), pair('b'), new Field('s', new Struct([pair('c')]), true)]);
    const table = await newTable([{ a: [0, 0], b: [0, 1], s: { c: [0, 2] } }], { schema });
    const distanceIn = async (column) => (await table.search({ vector: [0, 0], column }).toArray())[0]._distance;
    expect([await distanceIn('b'), await distanceIn('s.c')]).toEqual([1, 4]);
    await expect(distanceIn(undefined)).rejects.toThrow("Say which column to search: 'a' or 'b'");
  });

  it.each([
    [{ vector: [1, 2, 3] }, "dimension 3, and column 'vector' has 2"],
    [{ vector: [1, Number.NaN] }, 'NaN at position 1'],
    [{ vector: [1e300, 1] }, '1e+300 at position 0'],
    [{ vector: ['1', 1] }, 'where a finite number must be'],
    [{ vector: 'ab' }, "'vector' must be an array"],
    [{ vector: [0, 0], metric: 'cosine' }, 'all zeros'],
    [{ metric: 'hamming' }, "not 'hamming'"],
    [{ k: 0 }, "'k' must be"],
    [{ nprobes: 1.5 }, "'nprobes' must be"],
    [{ refineFactor: 0 }, "'refineFactor' must be"],
    [{ column: 'id' }, 'not a fixed-size list of floats'],
    [{ nprobe: 3 }, "Did you mean 'nprobes'"],
  ])('refuses %j', async (options, message) => {
    const { table } = await vectorTable(3, { dimension: 2 });
    const error = await errorOf(table.search({ vector: [1, 1], ...options }).toArray());
    expect([error.code, error.message]).toEqual(['InvalidInput', expect.stringContaining(message)]);
  });

  it('says when the table has no vectors', async () => {
    await expect((await numberedTable(1)).search({ vector: [1] }).toArray()).rejects.toThrow('no column of vectors');
  });

  it('reports progress, and stops when aborted', async () => {
    const { table, draw } = await vectorTable(900, { options: { maxRowsPerFile: 300 } });
    const [seen, controller] = [[], new AbortController()];
    await found(table, { vector: draw(), onProgress: ({ rows }) => seen.push(rows) });
    expect(seen).toEqual([300, 600, 900]);
    const aborted = found(table, { vector: draw(), signal: controller.signal, onProgress: () => controller.abort() });
    expect((await errorOf(aborted)).code).toBe('Aborted');
  });
});
