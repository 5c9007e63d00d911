import { Field, FixedSizeList, Float32, Int32, List, Schema, Struct, Uint8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { interceptStore, newTable, range } from '../table/support.js';
import {
  clusters,
  distance,
  errorOf,
  found,
  nearestIn,
  randomFrom,
  recallOf,
  vectorSchema,
  vectorTable,
} from './support.js';

const FLAT = { column: 'vector', type: 'ivf_flat', numPartitions: 4, maxIterations: 3 } as const;

describe.each([false, true])('with an index %s', (indexed) => {
  async function tableOf(count) {
    const made = await vectorTable(count, { options: { maxRowsPerFile: 700 } });
    if (indexed) await made.table.createIndex(FLAT);
    return made;
  }

  it('a range has its lower bound, and not its upper', async () => {
    const { table, draw } = await tableOf(1500);
    const vector = draw();
    const all = await table.search({ vector, k: 60 }).toArray();
    const [ids, lower, upper] = [all.map(({ id }) => id), all[20]._distance, all[45]._distance];
    expect(await found(table, { vector, k: 100, distanceRange: { lower, upper } })).toEqual(ids.slice(20, 45));
    expect(await found(table, { vector, distanceRange: { lower } })).toEqual(ids.slice(20, 30));
    expect(await found(table, { vector, k: 100, distanceRange: { upper } })).toEqual(ids.slice(0, 45));
    expect(await found(table, { vector, distanceRange: { lower, upper: lower } })).toEqual([]);
  });

  it('many vectors each get what they would alone', async () => {
    const { table, draw } = await tableOf(1500);
    await table.append([{ id: 2000, vector: draw() }]);
    const vector = range(0, 35).map(draw);
    for (const options of [
      { k: 3, offset: 1 },
      { limit: 2, where: 'id % 2 = 0' },
      { k: 70, where: 'id > 1400' },
    ]) {
      const alone = await Promise.all(vector.map((one) => table.search({ ...options, vector: one }).toArray()));
      expect(await table.search({ ...options, vector }).toArray()).toEqual(
        alone.flatMap((rows, at) => rows.map((row) => ({ ...row, query_index: at }))),
      );
    }
    const search = table.search({ vector: [vector[0]], columns: ['id'] });
    expect((await search.schema()).names).toEqual(['id', 'query_index', '_distance']);
  });

  it('a filter after the search keeps those of the nearest that pass', async () => {
    const { table, rows, draw } = await tableOf(1500);
    const query = { vector: draw(), k: 30, postfilter: true, where: 'id % ? = 0', params: [3] };
    expect(await found(table, query)).toEqual(nearestIn(rows, query.vector, query).filter((id) => id % 3 === 0));
    expect(await found(table, { ...query, where: 'true', params: undefined })).toHaveLength(30);
    expect(await table.search(query).explain()).toMatch(/Filter the rows that were found$/);
  });

  it('a fast search leaves out the rows that no index has', async () => {
    const { table, rows, draw } = await tableOf(600);
    const vector = draw();
    await table.append([{ id: 2000, vector }]);
    expect(await found(table, { vector, fastSearch: true })).toEqual(indexed ? nearestIn(rows, vector) : []);
    expect(await table.search({ vector, fastSearch: true }).explain()).toContain(
      indexed ? 'Leave out 1 row' : 'Leave out 601',
    );
    const byDot = await found(table, { vector, metric: 'dot', fastSearch: true });
    expect(byDot).toEqual(indexed ? nearestIn(rows, vector, { metric: 'dot' }) : []);
  });

  it.each([1, 8, 13])('vectors of %i bytes are as far apart as the bits in which they differ', async (length) => {
    const random = randomFrom(length);
    const draw = () => Uint8Array.from({ length }, () => 256 * random());
    const rows = range(0, 900).map((id) => ({ id, vector: id % 100 === 0 ? null : draw() }));
    const table = await newTable(rows, { schema: vectorSchema(length, new Uint8()) });
    if (indexed) await table.createIndex(FLAT);
    const vector = draw();
    const bits = (other) =>
      [...other].reduce((sum, byte, at) => sum + (byte ^ vector[at]).toString(2).replaceAll('0', '').length, 0);
    const expected = rows.filter((row) => row.vector).map((row) => ({ id: row.id, _distance: bits(row.vector) }));
    const search = table.search({ vector, columns: ['id'], k: 20 });
    expect(await search.toArray()).toEqual(expected.sort((a, b) => a._distance - b._distance).slice(0, 20));
    expect(await search.explain()).toContain(indexed ? 'by hamming\nSearch IVF_FLAT' : 'by hamming');
    expect(await table.listIndices()).toMatchObject(indexed ? [{ isBinary: true }] : []);
    await expect(found(table, { vector, metric: 'l2' })).rejects.toThrow("must be 'hamming'");
    await expect(found(table, { vector: [...vector].fill(256) })).rejects.toThrow('from 0 to 255');
    await expect(table.createIndex({ column: 'vector', type: 'ivf_pq', name: 'b' })).rejects.toThrow('holds bits');
  });
});

it('reads the table once for many vectors', async () => {
  const { table, draw } = await vectorTable(500);
  await found(table, { vector: draw() });
  let reads = 0;
  interceptStore(table, (call, proceed) => {
    if (call.path.includes('data/')) reads++;
    return proceed();
  });
  const readsFor = async (count) => {
    reads = 0;
    await table.search({ vector: range(0, count).map(draw), columns: [] }).toArray();
    return reads;
  };
  expect(await readsFor(100)).toBe(await readsFor(1));
});

it('searches no more partitions than maximumNprobes, even for too few rows', async () => {
  const { table, draw } = await vectorTable(1000);
  await table.createIndex({ ...FLAT, numPartitions: 30 });
  const query = { vector: draw(), k: 1000 };
  const counts = [];
  for (const more of [{ maximumNprobes: 1 }, { minimumNprobes: 1, maximumNprobes: 7 }, { minimumNprobes: 1 }])
    counts.push((await found(table, { ...query, ...more })).length);
  expect([counts[0] < counts[1], counts[1] < 1000, counts[2]]).toEqual([true, true, 1000]);
});

it('applies a range to the true distances where it refines', async () => {
  const { table, rows, draw } = await vectorTable(1000);
  await table.createIndex({ ...FLAT, type: 'ivf_pq', numSubVectors: 4, numBits: 4 });
  const vector = draw();
  const upper = (await table.search({ vector, useIndex: false }).toArray())[6]._distance;
  expect(await found(table, { vector, refineFactor: 20, distanceRange: { upper } })).toEqual(
    nearestIn(rows, vector, { k: 6 }),
  );
});

describe('lists of vectors', () => {
  const draw = clusters(16);
  const item = vectorSchema(16).fields[1].clone({ name: 'item' });
  const schema = new Schema([new Field('id', new Int32(), true), new Field('vector', new List(item), true)]);
  const rows = range(0, 700).map((id) => ({ id, vector: id % 50 === 1 ? null : range(0, id % 6).map(draw) }));
  const scored = (vector, metric, all = rows) =>
    all
      .filter((row) => row.vector?.length)
      .map(({ id, vector: own }) => ({
        id,
        _distance: vector.reduce((sum, one) => sum + Math.min(...own.map((other) => distance(metric, one, other))), 0),
      }))
      .sort((a, b) => a._distance - b._distance);
  const closeTo = (some) => some.map(({ id, _distance }) => ({ id, _distance: expect.closeTo(_distance, 2) }));

  it.each(['l2', 'cosine', 'dot'])('are as far as the sum of their nearest, by %s', async (metric) => {
    const table = await newTable(rows, { schema, maxRowsPerFile: 300 });
    for (const vector of [[draw()], range(0, 35).map(draw)]) {
      const nearest = await table.search({ vector, metric, columns: ['id'] }).toArray();
      expect(nearest).toEqual(closeTo(scored(vector, metric).slice(0, 10)));
    }
    expect(await found(table, { vector: draw(), metric, k: 1000 })).toHaveLength(scored([draw()], metric).length);
  });

  it('are searched as plain arrays too', async () => {
    const table = await newTable([
      {
        id: 0,
        parts: [
          [0, 0],
          [5, 5],
        ],
      },
      { id: 1, parts: [[1, 0]] },
    ]);
    expect(await found(table, { vector: [[1, 0]] })).toEqual([1, 0]);
    expect(
      await found(table, {
        vector: [
          [1, 0],
          [5, 5],
        ],
      }),
    ).toEqual([0, 1]);
    expect((await errorOf(found(table, { vector: [1, 0, 0] }))).message).toContain('parts');
  });

  it.each(['ivf_flat', 'ivf_hnsw_sq', 'ivf_rq'])('are found through %s, with true distances', async (type) => {
    const table = await newTable(rows.slice(0, 600), { schema, maxRowsPerFile: 300 });
    await expect(table.createIndex({ ...FLAT, type, metric: 'l2' })).rejects.toThrow("only by 'cosine'");
    await table.createIndex({ ...FLAT, type });
    await table.append(rows.slice(600));
    await table.delete({ where: 'id % 7 = 0' });
    const live = rows.filter(({ id }) => id % 7 !== 0);
    for (const change of [() => {}, () => table.updateIndices(), () => table.optimize()]) {
      await change();
      const vector = range(0, 3).map(draw);
      const [search, truth] = [table.search({ vector, columns: ['id'] }), scored(vector, 'cosine', live)];
      const nearest = await search.toArray();
      expect(nearest).toEqual(closeTo(truth.filter(({ id }) => nearest.some((row) => row.id === id))));
      expect(recallOf([nearest.map(({ id }) => id)], [truth.slice(0, 10).map(({ id }) => id)])).toBeGreaterThan(0.75);
      expect(await search.explain()).toContain(`Search ${type.toUpperCase()} index`);
    }
  });

  it('give k rows even where one row has all the nearest vectors', async () => {
    const vector = draw();
    const table = await newTable([...rows, { id: 700, vector: range(0, 900).map(() => vector) }], { schema });
    await table.createIndex(FLAT);
    expect(await found(table, { vector })).toEqual(await found(table, { vector, useIndex: false }));
  });
});

it('finds the only vectors inside structs without being told, and uses their index', async () => {
  const pair = new Field('a.b', new FixedSizeList(2, new Field('item', new Float32(), true)), true);
  const inner = new Field('in `side`', new Struct([pair]), true);
  const tags = new Field('tags', new List(new Field('item', new Int32(), true)), true);
  const schema = new Schema([new Field('id', new Int32(), true), tags, new Field('s', new Struct([inner]), true)]);
  const rows = range(0, 30).map((id) => ({ id, tags: [], s: id === 4 ? null : { 'in `side`': { 'a.b': [id, 0] } } }));
  const table = await newTable(rows, { schema });
  expect(await found(table, { vector: [4.1, 0], k: 2 })).toEqual([5, 3]);
  await table.createIndex({ ...FLAT, column: 's.`in ``side```.`a.b`' });
  expect(await found(table, { vector: [4.1, 0], k: 2 })).toEqual([5, 3]);
  expect(await table.search({ vector: [4.1, 0] }).explain()).toContain('Search IVF_FLAT');
});

it.each([
  [{ vector: [[1, 1], [1]] }, 'Query vector 1 must be an array of 2 numbers'],
  [{ vector: [[1, 1], null] }, 'Query vector 1 must be'],
  [
    {
      vector: [
        [1, 1],
        [0, 0],
      ],
      metric: 'cosine',
    },
    'Query vector 1 is all zeros',
  ],
  [{ vector: new Array(10_001).fill([1, 1]) }, 'up to 10000 vectors'],
  [{ vector: [] }, 'dimension 0'],
  [{ distanceRange: [0, 1] }, "an object with 'lower'"],
  [{ distanceRange: { uper: 1 } }, "Did you mean 'upper'"],
  [{ distanceRange: { lower: Number.NaN } }, 'must be numbers'],
  [{ distanceRange: { lower: 2, upper: 1 } }, 'above its upper bound'],
  [{ nprobes: 2, minimumNprobes: 2 }, 'give only one'],
  [{ minimumNprobes: 3, maximumNprobes: 2 }, "above 'maximumNprobes'"],
  [{ ef: 9 }, 'at least the 10 rows'],
  [{ postfilter: 'yes' }, 'true or false'],
  [{ fastSearch: true, useIndex: false }, 'cannot be false'],
])('refuses bad options (%#)', async (options, message) => {
  const { table } = await vectorTable(3, { dimension: 2 });
  const error = await errorOf(table.search({ vector: [1, 1], ...options }).toArray());
  expect([error.code, error.message]).toEqual(['InvalidInput', expect.stringContaining(message)]);
});
