// The embedded engine reads names by Spark's rules, so it can run the text that is made for Spark in far less time.
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { DuckDbEngine } from '../src/duckdb/engine.js';
import { withShortNames } from '../src/plan/views/short-names.js';
import { compare } from './differential/lake.js';
import { NAME_CASES, recordedAnswers } from './differential/recorded.js';
import { newSession } from './support.js';

let sent: string;
beforeEach(() => {
  const { run } = DuckDbEngine.prototype;
  const spy = vi.spyOn(DuckDbEngine.prototype, 'run').mockImplementation(function (given, call) {
    const text = withShortNames(given);
    sent = text.sql;
    const inputs = given.inputs.map((input) => ({ ...input, applied: [] }));
    return run.call(this, { ...given, sql: sent, text, inputs, wholeNames: new Map() }, call);
  });
  onTestFinished(() => spy.mockRestore());
});

async function twoTables() {
  const sql = await newSession();
  await sql.run(`CREATE NAMESPACE a; CREATE NAMESPACE b;
    CREATE TABLE a.t AS SELECT 1 AS id; CREATE TABLE b.t AS SELECT 1 AS k, named_struct('id', 2) AS t`);
  return sql;
}

it('keeps what every name means', async () => {
  expect((await compare(NAME_CASES, recordedAnswers())).differences).toBe('');
});

it('leaves a table its name where it can, so that hints find it', async () => {
  await (await twoTables()).rows('SELECT /*+ BROADCAST(t) */ a.t.id FROM a.t');
  expect(sent).toMatch(/`t`\.`id` FROM +__pennon_0 AS `t`/);
});

it("finds a row's address beside a struct that is named as its table", async () => {
  const { run, rows } = await twoTables();
  await run('MERGE INTO a.t USING b.t AS s ON id = k WHEN MATCHED THEN UPDATE SET id = s.t.id');
  expect(await rows('TABLE a.t')).toEqual([[2]]);
});

it('asks for aliases where only Spark knows the columns of a rival', async () => {
  const { fails } = await twoTables();
  const text = 'SELECT (SELECT max(t.id) FROM (SELECT t.t.* FROM b.t) AS t WHERE a.t.id = 1) FROM a.t';
  expect(await fails(text)).toMatch(/^Unsupported: 't\.id'.*Give each table an alias/);
});

it.each([3, 60_000])('respells a query of %i values for views, here or in a child', async (count) => {
  const describe = vi.spyOn(DuckDbEngine.prototype, 'describe');
  onTestFinished(() => describe.mockRestore());
  const list = Array.from({ length: count }, (_, at) => at).join(',');
  await (await twoTables()).run(`SELECT *, _rowid FROM a.t WHERE a.t.id IN (${list})`);
  const [query] = describe.mock.lastCall;
  const { sql, hasTableFunction } = await query.overViews(new Map([['__pennon_0', 'kept']]));
  expect([sql.replace(list, '...').replace(/ +/g, ' '), hasTableFunction]).toEqual([
    'SELECT * EXCEPT (`t`.`_rowid`), _rowid FROM kept AS `t` WHERE `t`.`id` IN (...)',
    false,
  ]);
});

it("puts a table's or a view's name after its sample, where Spark wants it", async () => {
  const { run, rows } = await twoTables();
  await run('CREATE TEMPORARY VIEW v AS SELECT 1 AS n');
  expect(await rows('SELECT t.id, v.n FROM a.t TABLESAMPLE (1 ROWS), v TABLESAMPLE (100 PERCENT)')).toEqual([[1, 1]]);
  const { sql } = await vi.mocked(DuckDbEngine.prototype.run).mock.lastCall[0].overViews(new Map());
  expect(sql).toMatch(
    /__pennon_0 +TABLESAMPLE \(1 ROWS\) AS `t` *, +\(SELECT 1 AS n\) +TABLESAMPLE \(100 PERCENT\) AS `v`/,
  );
});
