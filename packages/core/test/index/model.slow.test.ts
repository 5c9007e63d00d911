import { Index } from '@lancedb/lancedb';
import { expect, it } from 'vitest';
import { lanceRead } from '../support/lancedb.js';
import { modelRuns, runModel } from '../table/model.js';
import { ascending, idsIn } from '../table/support.js';

const createIndex =
  (column) =>
  ({ random }) => {
    const type = ['btree', 'bitmap'][random(2)];
    return {
      pennon: (table) => table.createIndex({ column, type, replace: true }),
      lance: (table) => table.createIndex(column, { config: Index[type](), replace: true }),
    };
  };
const moreSteps = {
  indexId: createIndex('id'),
  indexText: createIndex('text'),
  indexIdAgain: createIndex('id'),
  indexTextAgain: createIndex('text'),
  updateIndices: () => ({ pennon: (table) => table.updateIndices() }),
};

it.each(modelRuns(101, 4))('filters alike with indices and without, here and in Lance: %j', async (run) => {
  let indexed = 0;
  async function afterStep({ table, rows, random, label }) {
    const n = random(60);
    for (const [where, passes] of [
      [`id >= ${n} AND id < ${n + 15}`, ({ id }) => id >= n && id < n + 15],
      ["text != 'red'", ({ text }) => text !== null && text !== 'red'],
      [`text IS NULL OR id = ${n}`, ({ id, text }) => text === null || id === n],
      ["text IN ('red', 'blue') AND id % 2 = 0", ({ id, text }) => ['red', 'blue'].includes(text) && id % 2 === 0],
    ]) {
      const ids = await idsIn(table, { where });
      const theirs = (await lanceRead(table.location, { where, columns: ['id'] })).getChild('id');
      expect(ascending(ids), `${where}: ${label}`).toEqual(ascending(rows.filter(passes).map(({ id }) => id)));
      expect(ids, `${where}: ${label}`).toEqual(await idsIn(table, { where, useIndex: false }));
      expect(ascending([...theirs]), `${where} in Lance: ${label}`).toEqual(ascending(ids));
      if ((await table.scan({ where }).explain()).includes('Filter through')) indexed++;
    }
  }
  await runModel({ ...run, moreSteps, afterStep });
  expect(indexed).toBeGreaterThan(0);
});
