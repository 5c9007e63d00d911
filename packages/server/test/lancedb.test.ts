import { connectNamespace } from '@lancedb/lancedb';
import { describe, expect, it } from 'vitest';
import { labelsOf, rows, serve } from './support.js';

const lanceLabels = async (table) => (await table.query().toArray()).map((row) => row.label);

describe.each([false, true])('@lancedb/lancedb, with managedVersions %s', (managedVersions) => {
  it('creates, appends, reads and drops through the server', async () => {
    const { server, acme, log } = await serve({}, { managedVersions });
    const lance = await connectNamespace('rest', { uri: server.url, headers: acme.headers });
    const catalog = await acme.catalog();
    await lance.createNamespace(['shop']);
    const theirs = await lance.createTable('my tàble', rows('created'), ['shop']);
    await theirs.add(rows('appended'));
    const commits = log.filter(({ operation }) => operation === 'createTableVersion');
    expect(commits.map(({ status }) => status)).toEqual(managedVersions ? [200, 200] : []);
    await (await catalog.openTable(['shop', 'my tàble'])).append(rows('ours'));
    expect(await lanceLabels(await lance.openTable('my tàble', ['shop']))).toEqual(['created', 'appended', 'ours']);
    await theirs.add(rows('behind'));
    expect(await labelsOf(catalog.openTable(['shop', 'my tàble']))).toEqual(['created', 'appended', 'ours', 'behind']);

    await catalog.createTable('flat', rows('ours'));
    expect(await lanceLabels(await lance.openTable('flat'))).toEqual(['ours']);
    expect([await lance.tableNames(), await lance.tableNames(['shop'])]).toEqual([['flat'], ['my tàble']]);
    await lance.dropTable('my tàble', ['shop']);
    await expect(lance.openTable('my tàble', ['shop'])).rejects.toThrow(/not found|does not exist/);
  });
});
