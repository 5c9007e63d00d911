import { RestClient } from '@pennon/namespace-rest';
import { useService } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { serve, valuesOf } from './support.js';

const WORDS = ['red', 'wine', 'apples', 'green', 'tea', 'white', 'cups'];
const titleOf = (id) => Array.from({ length: 1 + id }, (_, at) => WORDS[(id * 3 + at * at) % WORDS.length]).join(' ');
const near = { single_vector: [4.25, 0] };
const words = (query) => ({ vector: {}, full_text_query: { string_query: { query, columns: ['title'] } } });

const QUERIES = [
  words('red apple'),
  { ...words('wine'), filter: 'id > 3', prefilter: true },
  { ...words('green tea'), k: 3 },
  { vector: near, k: 3, filter: 'id > 4', prefilter: true },
  { vector: near, k: 3, filter: 'id > 4', prefilter: false },
  { vector: near, lower_bound: 0.5, upper_bound: 6 },
];

it("answers searches as Lance's own server does", async () => {
  const { acme } = await serve();
  const rows = Array.from({ length: 12 }, (_, id) => ({ id, title: titleOf(id), vector: Float32Array.of(id, 0) }));
  const data = await (await (await acme.direct()).createTable('t', rows)).scan().toArrow();
  const lance = new RestClient({ uri: await useService('lance-rest') });
  onTestFinished(() => lance.close());
  const id = [`searched_${crypto.randomUUID().slice(0, 8)}`];
  await lance.call('createTable', { id, data });

  const servers = [acme.call, (operation, request) => lance.call(operation, { id, ...request })];
  for (const call of servers) await call('createTableScalarIndex', { column: 'title', index_type: 'FTS' });
  for (const query of QUERIES) {
    const request = { k: 10, columns: { column_names: ['id'] }, ...query };
    const [ours, theirs] = await Promise.all(servers.map(async (call) => valuesOf(await call('queryTable', request))));
    const close = theirs.map((row) => Object.entries(row).map(([name, value]) => [name, expect.closeTo(value, 4)]));
    expect(ours.length).toBeGreaterThan(0);
    expect(ours.map(Object.entries), JSON.stringify(query)).toEqual(close);
  }
});
