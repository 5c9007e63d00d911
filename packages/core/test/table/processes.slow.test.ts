import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { lanceRead } from '../support/lancedb.js';
import { applied, KEY_AND_VALUE, linesIn, linesOf, MIXED, runWriters, startWriter } from './processes.js';
import { newTable, range } from './support.js';

const KILLS = Number(process.env.PENNON_KILLS ?? 20);

const lanceLines = async (table) =>
  linesOf((await lanceRead(table.location)).toArray().map(({ key, value }) => [key, value]));

it('loses and doubles nothing among eight processes, Pennon and Lance mixed', async () => {
  const table = await newTable(KEY_AND_VALUE);
  const model = await runWriters(MIXED, { location: table.location, rounds: 6 });
  expect(model.size).toBe(8 * 6 * 3);
  expect(await linesIn(table)).toEqual(linesOf(model));
  expect(await lanceLines(table)).toEqual(linesOf(model));
});

it('keeps one row for each key when eight processes upsert the same 20 new keys', async () => {
  const table = await newTable(KEY_AND_VALUE);
  await runWriters(new Array(8).fill('pennon'), { location: table.location });
  expect(await table.countRows()).toBe(20);
  expect(await table.version()).toBe(9);
});

it(
  `leaves the old version or the new one after each of ${KILLS} kills of a writer`,
  async () => {
    const table = await newTable(KEY_AND_VALUE);
    const start = (kill) =>
      startWriter({
        engine: 'pennon',
        location: table.location,
        writer: 0,
        firstRound: kill * 1001,
        rounds: 1000,
        vacuums: true,
      });
    let model = new Map();
    for (const kill of range(0, KILLS)) {
      const { child, said, ended, hasSaid, go } = await start(kill);
      go();
      // The moment varies by step and within it.
      await hasSaid(2 + ((kill * 7) % 23));
      await sleep((kill * 5) % 11);
      child.kill('SIGKILL');
      expect(await ended).toEqual({ status: null, errors: '' });

      model = said.flatMap(({ done }) => done ?? []).reduce(applied, model);
      const ifLanded = applied(model, said.at(-1).starts ?? {});
      const found = await linesIn(table);
      expect([linesOf(model), linesOf(ifLanded)]).toContainEqual(found);
      if (found.join() === linesOf(ifLanded).join()) model = ifLanded;
      for (const { version, rows } of await table.history()) {
        expect((await table.scan({ version }).toArrow()).numRows).toBe(rows);
      }
    }
    expect(await lanceLines(table)).toEqual(linesOf(model));
  },
  KILLS * 10_000,
);
