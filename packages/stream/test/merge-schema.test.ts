import { tableSink } from '@pennon/stream';
import { expect, it } from 'vitest';
import { countingEmbedder, workspace } from './support.js';

it.each([
  ['appends', {}],
  ['upserts', { upsertOn: 'id' }],
  ['embeds', { embedding: { embedder: countingEmbedder() } }],
])('a sink that %s follows new columns and wider values, and commits each batch once', async (_, options) => {
  const { catalog } = await workspace();
  const sink = tableSink({ catalog, table: 't', writeOptions: { mergeSchema: true }, ...options });
  await sink.write(0, [{ id: 1, text: 'a', n: 1n, at: { x: 1 } }]);
  const later = [{ id: 2, text: 'b', n: 0.5, at: { x: 2, y: 3 }, tag: 'new' }];
  await sink.write(1, later);
  expect(await sink.write(1, later)).toMatchObject({ skipped: true });
  const rows = await (await catalog.openTable('t')).scan().toArray();
  expect(rows).toMatchObject([{ id: 1, n: 1, at: { x: 1, y: null }, tag: null }, ...later]);
});

it("follows the table's merge_schema, and refuses a new column without it", async () => {
  const { catalog } = await workspace();
  const sink = tableSink({ catalog, table: 't' });
  await sink.write(0, [{ id: 1 }]);
  await expect(sink.write(1, [{ id: 2, more: true }])).rejects.toThrow("'more'");
  await (await catalog.openTable('t')).setProperties({ merge_schema: 'true' });
  expect(await sink.write(1, [{ id: 2, more: true }])).toMatchObject({ rows: 1 });
});
