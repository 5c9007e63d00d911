import assert from 'node:assert/strict';
import { LanceStorage, LanceVectorStore } from '@mastra/lance';
import { embed, TEXTS } from './embed.mjs';

const vectors = await LanceVectorStore.create('mastra-vectors');
const filler = Array.from({ length: 300 }, (_, at) => `${TEXTS[at % 4]} ${(at * 7919 + 1e5).toString(36)}`);
const rows = filler.map((text, at) => ({ id: `f${at}`, vector: embed(text), metadata: { text, page: at } }));
await vectors.createTable('docs', rows);
await vectors.createIndex({
  tableName: 'docs',
  indexName: 'vector',
  dimension: 26,
  indexConfig: { type: 'ivfflat', numPartitions: 2, numSubVectors: 13 },
});
assert.deepEqual(await vectors.listIndexes(), ['vector_idx']);
assert.equal((await vectors.describeIndex({ indexName: 'vector_idx' })).count, 300);
const query = (options) =>
  vectors.query({
    tableName: 'docs',
    indexName: 'vector',
    queryVector: embed('vvv www'),
    topK: 3,
    includeAllColumns: true,
    ...options,
  });
assert.deepEqual((await query({ filter: { page: { $in: [7, 8] } } })).map(({ id }) => id).sort(), ['f7', 'f8']);
await vectors.upsert({
  tableName: 'docs',
  indexName: 'vector',
  vectors: [embed('vvv www')],
  metadata: [{ text: 'vvv www', page: 900 }],
  ids: ['new'],
});
assert.deepEqual((await query())[0].metadata, { text: 'vvv www', page: 900 });
await vectors.deleteVector({ indexName: 'vector', id: 'new' });
assert.ok((await query()).every(({ id }) => id !== 'new'));

const storage = await LanceStorage.create('memory', 'mastra-storage');
await storage.init();
const at = new Date('2026-01-02T03:04:05Z');
await storage.saveThread({
  thread: { id: 't', resourceId: 'ada', title: 'First', metadata: { a: 1 }, createdAt: at, updatedAt: at },
});
await storage.updateThread({ id: 't', title: 'Second', metadata: { b: 2 } });
const thread = await storage.getThreadById({ threadId: 't' });
assert.deepEqual([thread.title, thread.metadata, thread.createdAt], ['Second', { a: 1, b: 2 }, at]);
const messages = TEXTS.map((text, index) => ({
  id: `m${index}`,
  threadId: 't',
  resourceId: 'ada',
  role: index % 2 ? 'assistant' : 'user',
  type: 'v2',
  content: { format: 2, parts: [{ type: 'text', text }] },
  createdAt: new Date(at.getTime() + index * 1000),
}));
await storage.saveMessages({ messages, format: 'v2' });
const saved = await storage.getMessages({ threadId: 't', format: 'v2' });
assert.deepEqual(
  saved.map(({ content }) => content.parts[0].text),
  TEXTS,
);
await storage.deleteThread({ threadId: 't' });
assert.deepEqual(await storage.getThreadsByResourceId({ resourceId: 'ada' }), []);
