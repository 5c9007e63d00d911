// What every runtime does with the packed packages. Each part gives plain data, which must equal what Node gives.
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import rest from '@pennon/namespace-rest';

const WORDS = ['running foxes', 'a sleeping dog', 'wolves hunt', 'naïve café 😀', 'red herrings'];

function rowsOf(count) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    kind: `k${id % 7}`,
    text: `${WORDS[id % 5]} n${id}`,
    vector: Float32Array.from({ length: 8 }, (_, at) => ((id * (2 * at + 3)) % 1009) / 8),
  }));
}

async function index(table) {
  await table.delete({ where: 'id % 10 = 3 OR id BETWEEN 100 AND 5400' });
  await table.createIndex({ column: 'vector', type: 'ivf_flat', numPartitions: 4 });
  await table.createIndex({ column: 'text', type: 'fts' });
  await table.createIndex({ column: 'kind', type: 'bitmap' });
}

async function read(table) {
  const ids = async (query) => (await query.toArray()).map(({ id }) => Number(id));
  const vector = rowsOf(42)[41].vector;
  return {
    count: await table.countRows(),
    taken: (await table.take([3, 120], { columns: ['text'] })).map(({ text }) => text),
    filtered: await ids(table.scan({ where: "kind = 'k2' AND text LIKE '%café%'", limit: 5 })),
    matched: await ids(table.scan({ where: "text RLIKE 'g n5[45]1.$'" })),
    nearest: await ids(table.search({ vector, k: 2, nprobes: 4, where: 'id < 1000' })),
    text: await ids(table.search({ text: { match: 'fox runs n5500', operator: 'and' } })),
    hybrid: await ids(table.search({ text: 'n41', vector, k: 1, nprobes: 4, where: 'id < 1000' })),
    arrow: (await table.scan({ limit: 9 }).toArrow()).numRows,
  };
}

async function write(catalog, name) {
  const table = await catalog.createTable(name, rowsOf(6000));
  await index(table);
  await table.merge([{ id: 8, text: 'changed café' }], { on: 'id' });
  await table.update({ where: 'id = 9', set: { kind: "'k2'" } });
  await table.optimize();
  await table.vacuum({ retainVersions: 1 });
  const answers = await read(await catalog.openTable(name));
  await catalog.dropTable(name);
  return { ...answers, isDropped: !(await catalog.listTables()).includes(name) };
}

/** Larger than one part of an upload. */
async function writeLarge(catalog, name) {
  const blob = Uint8Array.from({ length: 1 << 20 }, (_, at) => Math.imul(at, at + 7) >>> 13);
  const table = await catalog.createTable(
    name,
    Array.from({ length: 11 }, (_, id) => ({ id, blob })),
  );
  const [last] = await table.take([10]);
  return last.blob.every((byte, at) => byte === blob[at]);
}

async function using(properties, use) {
  const catalog = await openCatalog(properties);
  try {
    return await use(catalog);
  } finally {
    await catalog.close();
  }
}

/** Writes the table that the part `http` reads. */
export function publish(root) {
  const properties = { 'text.lance.compression': 'zstd' };
  return using({ impl: dir, root }, async (catalog) =>
    index(await catalog.createTable('t', rowsOf(6000), { properties })),
  );
}

const PARTS = {
  memory: () => using({ impl: dir, root: 'memory://lake' }, (catalog) => write(catalog, 't')),
  http: ({ url }) =>
    using({ impl: dir, root: 'memory://', storage: { allow_http: 'true' } }, async (catalog) =>
      read(await catalog.openPath(url)),
    ),
  confined: ({ url }) =>
    using({ impl: dir, root: url, allowedLocations: [url], storage: { allow_http: 'true' } }, (catalog) =>
      catalog.openPath(url),
    ),
  s3: ({ s3, name }) =>
    using({ impl: dir, ...s3 }, async (catalog) => [
      await write(catalog, `${name} +é`),
      await writeLarge(catalog, name),
    ]),
  rest: ({ server, name }) => using({ impl: rest, ...server }, (catalog) => write(catalog, `rest_${name}`)),
};

export function run(part, settings) {
  return PARTS[part](settings).catch((error) => ({ error: error.message, stack: error.stack }));
}
