import assert from 'node:assert/strict';
import { LanceDb } from '@llm-tools/embedjs-lancedb';
import { embed, TEXTS } from './embed.mjs';

const open = async () => {
  const database = new LanceDb({ path: 'embedjs-data' });
  await database.init({ dimensions: 26 });
  return database;
};
const chunkOf = (text, at) => ({
  pageContent: text,
  vector: embed(text),
  metadata: { id: `c${at}`, uniqueLoaderId: `loader-${at % 2}` },
});

await (await open()).insertChunks(TEXTS.map(chunkOf));
const database = await open();
const [best] = await database.similaritySearch(embed('lazy dogs'), 3);
assert.deepEqual([best.pageContent, best.metadata], [TEXTS[1], { id: 'c1', uniqueLoaderId: 'loader-1' }]);
await database.deleteKeys('loader-1');
assert.equal(await database.getVectorCount(), 3);
await database.reset();
assert.equal(await database.getVectorCount(), 0);
