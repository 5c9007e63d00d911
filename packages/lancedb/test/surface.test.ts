import * as real from '@lancedb/lancedb';
import { expect, it } from 'vitest';
import whole, * as ours from '../src/index.js';
import { temporaryFolder } from './support.js';

/** What the SDK's declarations mark as private or protected. */
const PRIVATE =
  /^(_|constructor$|inner$|do(Vector)?Call$|get(Inner|EmbeddingFunctions|StorageOptions)$|(nativeE|e)xecute$|setBuiltIn$)/;

function methodsOf(object) {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(prototype), ...methodsOf(prototype)].filter((name) => !PRIVATE.test(name));
}

async function objectsOf(sdk) {
  const db = await sdk.connect(temporaryFolder());
  const table = await db.createTable('t', [{ id: 1, vector: [1, 2] }]);
  const queries = [table.query(), table.search([1, 2]), table.search('a'), table.takeOffsets([0])];
  const others = [table.mergeInsert('id'), await table.tags(), await table.branches(), sdk.permutationBuilder(table)];
  return [db, table, ...queries, ...others, new sdk.Session(), sdk.embedding.getRegistry()];
}

it('has every export and every method of the SDK', async () => {
  for (const pick of [(sdk) => sdk, (sdk) => sdk.embedding, (sdk) => sdk.rerankers])
    expect(Object.keys(pick(real)).filter((name) => !(name in pick(ours)) && !/exports|^__/.test(name))).toEqual([]);
  const [theirs, mine] = [await objectsOf(real), await objectsOf(ours)];
  expect(theirs.flatMap((object, at) => methodsOf(object).filter((name) => !(name in mine[at])))).toEqual([]);
  expect(whole.connect).toBe(ours.connect);
});

it('names what it does not offer', async () => {
  const [db, table] = await objectsOf(ours);
  const attempts = [
    ['LanceDB Cloud', () => ours.connect('db://shop', { apiKey: 'key' })],
    ['LanceDB Cloud', () => new ours.StaticHeaderProvider({})],
    ['DynamoDB', () => ours.connect('s3+ddb://bucket/lake')],
    ['Materialized views', () => db.createMaterializedView('v', 't')],
    ['LSM writes', () => table.setLsmWriteSpec({ specType: 'unsharded' })],
    ['LSM reads', () => table.query().useLsm(true).toArray()],
    ['Computed columns', () => table.addColumns({ computed: [{ name: 'a', valueSql: 'id' }] })],
    ['FM indices', () => ours.Index.fm()],
    ['jieba', () => ours.tokenize('text', { baseTokenizer: 'jieba/default' })],
  ];
  for (const [name, attempt] of attempts) {
    const error = { code: 'Unsupported', message: expect.stringContaining(name) };
    await expect(Promise.resolve().then(attempt)).rejects.toMatchObject(error);
  }
});
