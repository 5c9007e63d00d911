import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newSession } from './support.js';

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

async function people() {
  const sql = await newSession();
  await sql.run('CREATE TABLE t (id INT, email STRING, phone STRING)');
  await sql.run("INSERT INTO t VALUES (1, 'keep@x', '555-0001'), (2, 'gone@x', '555-0002'), (3, 'also@x', '555-0003')");
  return { ...sql, table: await sql.catalog.openTable('t') };
}

test('a purge and a vacuum erase what SQL deleted and dropped, and the purge names what still holds it', async () => {
  const { run, rows, table } = await people();
  await run('ALTER TABLE t CREATE INDEX by_email USING btree (email)');
  await table.createTag('audit');
  await run("DELETE FROM t WHERE email = 'gone@x'");
  await run('DELETE FROM t WHERE id IN (SELECT id FROM t WHERE email = :email)', { params: { email: 'also@x' } });
  await run('ALTER TABLE t DROP COLUMN phone');
  const tag = { kind: 'tag', name: 'audit', remedy: expect.stringContaining('Drop the tag') };
  expect(await rows('REORG TABLE t APPLY (PURGE)')).toEqual([[8n, 1n, 1n, ['by_email'], [tag]]]);
  await table.deleteTag('audit');
  await run('VACUUM t WITH (retain_versions = 1)');
  const bytes = Buffer.concat(filesUnder(table.location).map((file) => readFileSync(file)));
  expect(['keep@x', 'gone@x', 'also@x', '555-'].filter((text) => bytes.includes(text))).toEqual(['keep@x']);
  expect(await rows('SELECT * FROM t')).toEqual([[1, 'keep@x']]);
});

test('the other forms of REORG are refused by name', async () => {
  const { fails } = await people();
  expect(await fails('REORG TABLE t WHERE id = 1 APPLY (PURGE)')).toMatch(/^Unsupported: .*WHERE/);
  expect(await fails('REORG TABLE t APPLY (UPGRADE UNIFORM(ICEBERG_COMPAT_VERSION = 2))')).toMatch(/^Unsupported: /);
});

test('a table that no longer opens is checked and recovered', async () => {
  const { run, rows, fails, table } = await people();
  await run('DELETE FROM t WHERE id = 1');
  expect(await rows('VERIFY TABLE t WITH (deep = true)')).toEqual([[true, 3n, 3n, 3n, []]]);
  const [newest] = filesUnder(join(table.location, '_versions')).sort();
  truncateSync(newest, 40);
  expect(await fails('SELECT * FROM t')).toMatch(/^CorruptData: .*recover the table/);
  const damaged = [{ kind: 'manifest', file: newest, problem: expect.any(String) }];
  expect(await rows('VERIFY TABLE t WITH (newest_only = true)')).toEqual([[false, 3n, 2n, 2n, damaged]]);
  expect(await rows('RECOVER TABLE t TO VERSION AS OF 2')).toEqual([[4n, 2n, [expect.stringContaining('_damaged')]]]);
  expect(await rows('SELECT count(*) FROM t')).toEqual([[3n]]);
});
