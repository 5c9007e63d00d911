import { expect, it } from 'vitest';
import { bytesIn, filesIn, idsIn, numberedTable, range, rowsFrom } from './support.js';

const policy = {
  'pennon.auto_optimize.interval': '20',
  'lance.auto_cleanup.interval': '20',
  'lance.auto_cleanup.retain_versions': '5',
};

it('keeps disk use bounded through 5,000 one-row commits', async () => {
  const table = await numberedTable(0, { properties: policy });
  let mostFiles = 0;
  for (const id of range(0, 5000)) {
    await table.append(rowsFrom(id, id + 1));
    if (id % 97 === 0) mostFiles = Math.max(mostFiles, filesIn(table.location).length);
  }
  expect(mostFiles).toBeLessThan(130);
  expect(bytesIn(table.location)).toBeLessThan(500_000);
  expect(await idsIn(table)).toEqual(range(0, 5000));
});
