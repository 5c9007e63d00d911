import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Float32, Int32 } from 'apache-arrow';
import { expect, it } from 'vitest';
import { lanceOpen } from '../support/lancedb.js';
import { newTable, reopen } from './support.js';

const ROWS = [1, 2, 3].map((id) => ({ id, price: id / 2, place: { city: `city ${id}` } }));
const sizeOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => statSync(join(folder, name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);

it('alters several columns in one commit, or none of them', async () => {
  const table = await newTable(ROWS);
  const changes = [
    { column: 'id', name: 'key' },
    { column: 'key', type: new Int32() },
    { column: 'price', name: 'id', type: new Float32() },
    { column: 'place.city', name: 'town' },
  ];
  await expect(table.alterColumns([...changes, { column: 'id', type: new Int32() }])).rejects.toThrow('0.5');
  expect(await table.alterColumns(changes)).toEqual({ version: 2 });
  const theirs = await (await lanceOpen(table.location)).toArrow();
  expect(theirs.schema.fields.map(String)).toEqual(['key: Int32', 'id: Float32', 'place: Struct<{town:Utf8}>']);
  expect(await table.take([2])).toEqual([{ key: 3, id: 1.5, place: { town: 'city 3' } }]);
});

it('gives the sizes of the files that a version has', async () => {
  const table = await newTable(ROWS);
  await table.delete({ where: 'id = 2' });
  await table.createIndex({ column: 'place.city', type: 'btree', name: 'cities' });
  expect(await table.statistics()).toMatchObject({
    version: 3,
    fragments: [{ id: 0, rows: 2, deletedRows: 1, dataFiles: 1, bytes: sizeOf(join(table.location, 'data')) }],
    indices: [{ name: 'cities', path: ['place', 'city'], bytes: sizeOf(join(table.location, '_indices')) }],
  });
  expect(await table.statistics({ version: 1 })).toMatchObject({ fragments: [{ rows: 3 }], indices: [] });
});

it('renames manifests both ways, and Lance goes on with the table', async () => {
  const table = await newTable(ROWS);
  const names = () => readdirSync(join(table.location, '_versions')).filter((name) => name.endsWith('.manifest'));
  await table.renameManifests('plain');
  await table.append(ROWS);
  await (await lanceOpen(table.location)).delete('id = 1');
  expect(names()).toEqual(['1.manifest', '2.manifest', '3.manifest']);
  await table.renameManifests('inverted');
  await table.append(ROWS);
  expect(names().map((name) => name.length)).toEqual([29, 29, 29, 29]);
  expect(await (await lanceOpen(table.location)).countRows()).toBe(7);
  expect(await (await reopen(table)).countRows({ version: 2 })).toBe(6);
  await expect(table.renameManifests('v2')).rejects.toThrow("'inverted' or 'plain'");
});
