import { workOf } from '@pennon/core/internal';
import { expect, it, vi } from 'vitest';
import { workspace } from './support.js';

it('takes columns from the folders of its files, and parses them within its catalog', async () => {
  const { drop, drain, rows, catalog, eventsOf } = await workspace();
  const hold = vi.spyOn(workOf(catalog).memory, 'hold');
  drop('year=2023/_part=a/a.csv', 'id\n1\n');
  await drain();
  drop('year=2024/_part=b/a.csv', 'id\n2\n');
  await drain();
  expect(await rows()).toEqual([
    { id: 1n, year: 2023n, _part: 'a' },
    { id: 2n, year: 2024n, _part: 'b' },
  ]);
  expect(eventsOf('warning')).toEqual([]);
  expect(hold).toHaveBeenCalledWith('Reading files');
});

it('adds and widens columns with mergeSchema', async () => {
  const { drop, drain, rows } = await workspace();
  const options = { folder: { files: { mergeSchema: true } }, sink: { writeOptions: { mergeSchema: true } } };
  drop('a.csv', 'id,n\n1,1\n');
  await drain(options);
  drop('b.csv', 'id,tag\n2,x\n');
  drop('c.csv', 'id,n\n3,0.5\n');
  await drain(options);
  expect((await rows()).map(({ n, tag }) => `${n} ${tag}`)).toEqual(['1 null', 'null x', '0.5 null']);
});

it("refuses another format's table", async () => {
  const { drop, drain } = await workspace();
  drop('a.csv', 'id\n1\n');
  drop('_delta_log/0.json', '{}');
  await expect(drain()).rejects.toThrow('is a Delta Lake table');
});
