import { join } from 'node:path';
import { localReranker } from '@pennon/stream';
import { embeddingModel, rerankingModel } from '@pennon/test-infra';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { workspace } from './support.js';

const query = 'How many people live in Berlin?';
const ANSWER = 'Berlin had a population of 3,520,031 registered inhabitants in an area of 891.82 square kilometers.';
const MUSEUMS = 'Berlin is well known for its museums.';
let reranker = localReranker({ model: 'not yet known' });

beforeAll(async () => {
  const { model, folder, cacheDir } = await rerankingModel();
  vi.stubEnv('NODE_PATH', join(folder, 'node_modules'));
  reranker = localReranker({ model, cacheDir, offline: true });
});
afterAll(() => reranker.close().finally(vi.unstubAllEnvs));

it("gives the scores of the model's card, whatever the texts are scored beside", async () => {
  const texts = ['', 'long '.repeat(3000), ...Array.from({ length: 20 }, (_, at) => (at % 2 ? MUSEUMS : ANSWER))];
  const [empty, long, ...scores] = await reranker.rerank({ query, texts });
  for (const [at, score] of scores.entries()) expect(score).toBeCloseTo(at % 2 ? -4.320078 : 8.607138, 2);
  expect(Math.max(empty, long)).toBeLessThan(0);
  expect(await reranker.rerank({ query, texts: [] })).toHaveLength(0);
});

it('puts first the row that answers, where words alone do not', async () => {
  const { catalog } = await workspace();
  const texts = ['How many people live for music? Berlin has many clubs where people play live.', MUSEUMS, ANSWER];
  const table = await catalog.createTable(
    'passages',
    texts.map((text) => ({ text })),
  );
  await table.createIndex({ column: 'text', type: 'fts' });
  const best = async (options) => (await table.search({ text: query, k: 1, ...options }).toArray())[0];
  expect((await best()).text).toBe(texts[0]);
  expect(await best({ reranker, candidates: 3 })).toMatchObject({
    text: ANSWER,
    _relevance_score: expect.closeTo(8.607, 2),
  });
});

it('stops on an abort, and refuses a model that is no cross-encoder', async () => {
  const aborted = reranker.rerank({ query, texts: [ANSWER], signal: AbortSignal.abort() });
  await expect(aborted).rejects.toMatchObject({ code: 'Aborted' });
  const { model, cacheDir } = await embeddingModel();
  const wrong = localReranker({ model, cacheDir, offline: true });
  onTestFinished(() => wrong.close());
  await expect(wrong.rerank({ query, texts: [ANSWER] })).rejects.toThrow(`${model} is no cross-encoder`);
});
