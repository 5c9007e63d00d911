import { beforeEach, describe, expect, test, vi } from 'vitest';
import { tokenize } from '../src/syntax/lexer.js';
import { newSession } from './support.js';

vi.mock('../src/syntax/lexer.js', { spy: true });
beforeEach(() => void vi.mocked(tokenize).mockClear());

const list = <T>(length: number, item: (at: number) => T): T[] => Array.from({ length }, (_, at) => item(at));
const longestLexed = (): number => Math.max(...vi.mocked(tokenize).mock.calls.map(([text]) => text.length));
const PADDING = `/* ${'x'.repeat(200_000)} */`;

describe('a long statement', () => {
  test('is never lexed on the calling thread', async () => {
    const { run, rows } = await newSession();
    const values = list(8000, (at) => `(${at}, ${at % 2 ? `'row ${at}'` : 'DEFAULT'})`);
    await run('CREATE TABLE t (id BIGINT, s STRING)');
    expect((await run(`INSERT INTO t VALUES ${values}`)).change).toMatchObject({ inserted: 8000 });
    const thirds = list(20_000, (at) => at * 3);
    expect(await rows('SELECT count(s) FROM t WHERE id IN (?) AND id < 30', { params: [thirds] })).toEqual([[5n]]);
    expect(
      (await run(`DELETE FROM t WHERE id IN (${thirds.map(() => '?')})`, { params: thirds })).change,
    ).toMatchObject({ deleted: 2667 });
    const text = `${'x'.repeat(8191)}\${a}${"'\\é🙂".repeat(40_000)}`;
    expect(await rows('SELECT :text', { params: { text } })).toEqual([[text]]);
    expect(longestLexed()).toBeLessThan(1000);
  });

  test('has the plan, the answers and the errors of a short one', async () => {
    const { run, rows, fails } = await newSession({ conf: { 'spark.sql.session.timeZone': 'Europe/Oslo' } });
    await run(`CREATE TABLE t AS SELECT id, string(id) AS s, timestamp_seconds(id * 3600) AS at, id / 4BD AS d FROM range(50);
      CREATE TEMP VIEW v AS SELECT * FROM t VERSION AS OF 1`);
    const query = (padding: string): string =>
      `SELECT ${padding} id, _rowid FROM t WHERE at > '1970-01-01 05:00' AND d < 3 AND s NOT LIKE ALL ('1%', '\\\\%', concat('7'))
       AND id IN (SELECT id FROM v) ORDER BY 1`;
    expect(await rows(query(PADDING))).toEqual([5n, 6n, 8n, 9n].map((id) => [id, id]));
    expect(await rows(`EXPLAIN ${query(PADDING)}`)).toEqual(await rows(`EXPLAIN ${query('')}`));
    for (const wrong of ['SELECT #\n nope FROM t', 'SELECT #\n 1 +', 'SELECT # ?', 'DELETE FROM t WHERE "s" # = \'a\''])
      expect(await fails(wrong.replace('#', PADDING))).toBe(await fails(wrong.replace('#', '')));
    const merge = `MERGE INTO t USING (SELECT ${PADDING} 1 AS id) u ON t.id = u.id WHEN MATCHED THEN UPDATE SET s = 'one'`;
    expect(await rows(`${merge}; SELECT s FROM t WHERE id = 1`)).toEqual([['one']]);
  });

  test('of many statements runs them all in order, and none unless all parse', async () => {
    const { session, fails } = await newSession();
    const script = list(1200, () => 'SET spark.sql.shuffle.partitions = 7').join(';');
    expect(await fails(`${script}; ${PADDING} SELEC`)).toMatch(/Syntax error/);
    expect(session.getConf('shufflePartitions')).toBe('200');
    const results = [];
    for await (const result of session.script(`${script}; ${PADDING} SELECT ? AS x;`, { params: ['a;b'] }))
      results.push(result);
    expect([results.length, await results[1200].toArray()]).toEqual([1201, [{ x: 'a;b' }]]);
  });

  test('is refused past a limit', async () => {
    const { fails } = await newSession();
    const doubling = list(40, (at) => `a${at} + a${at} AS a${at + 1}`);
    const refusals: [string, RegExp, unknown[]?][] = [
      [`SELECT '${'x'.repeat(8_000_000)}'`, /at most 8000000 characters/],
      ['SELECT ?', /at most 8000000 characters/, [new Uint8Array(5_000_000)]],
      [`SELECT ${'('.repeat(100_000)}1`, /200 levels of nesting/],
      [`SELECT 1 AS a0, ${doubling}`, /too large once its aliases are expanded/],
      [`SELECT struct(${list(20_000, () => 1)})`, /20000 columns at most/],
      [`CREATE TABLE t (${list(50_001, (at) => `c${at} INT`)})`, /can list 50000 columns/],
      [`SELECT ${list(2001, () => '(TABLE t)')}`, /2000 times at most/],
      [`SHOW TABLES LIKE '${'|'.repeat(2001)}'`, /2000 characters at most/],
    ];
    for (const [sql, message, params] of refusals)
      expect(await fails(sql, { params })).toMatch(new RegExp(`^InvalidInput: .*${message.source}`));
  });
});

test('a short statement takes its parameters and settings before the call returns', async () => {
  const { session } = await newSession();
  const params = [1];
  const result = session.sql('SELECT ? AS x, current_timezone() AS zone', { params });
  params[0] = 2;
  session.setConf('timeZone', 'Asia/Tokyo');
  expect(await (await result).toArray()).toEqual([{ x: 1, zone: 'UTC' }]);
});

test('values too large for one step become rows whole', async () => {
  const { run } = await newSession();
  const result = await run(`SELECT id, if(id = 1, NULL, named_struct(
      'text', repeat('é🙂', 500000 * id), 'bytes', binary(repeat('a', 1500000 * id)),
      'lists', array(sequence(1, 20000), NULL), 'map', map_from_arrays(sequence(1, 9000), sequence(2, 9001)))) AS s
    FROM range(3)`);
  const [small, absent, large] = await result.toArray();
  const { text, bytes, ...rest } = large.s as Record<string, never>;
  const expected = {
    lists: [list(20_000, (at) => at + 1), null],
    map: new Map(list(9000, (at) => [at + 1, at + 2] as const)),
  };
  expect([small, absent]).toEqual([
    { id: 0n, s: { text: '', bytes: new Uint8Array(), ...expected } },
    { id: 1n, s: null },
  ]);
  expect([text === 'é🙂'.repeat(1_000_000), Buffer.alloc(3_000_000, 'a').equals(bytes), rest]).toEqual([
    true,
    true,
    expected,
  ]);
});
