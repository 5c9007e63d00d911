// For a longer search: PENNON_HOSTILE_SQL_ROUNDS=20 PENNON_HOSTILE_SQL_SEED=7 npx vitest run sql/test/hostile
import { expect, test } from 'vitest';
import { TABLES } from './corpus.js';
import { FUNCTION_NAMES, hostileStatements, WIDE_TABLE } from './hostile-sql.js';
import { startProgram } from './program.js';

const rounds = Number(process.env.PENNON_HOSTILE_SQL_ROUNDS ?? 1);
const seed = Number(process.env.PENNON_HOSTILE_SQL_SEED ?? 1);
const NAMED = ['answer', 'InvalidInput', 'Unsupported', 'ResourceExhausted', 'Aborted'];

/** The second tenant asks from the start of each statement, and must be answered before the next. */
const PROGRAM = `
  const { tables, statements } = await (await import('node:stream/consumers')).json(process.stdin);
  const [hostile, other] = [await tenant('a', { memoryLimit: '64MB' }, { memory_limit: '256MB' }), await tenant('b')];
  for (const sql of tables) await hostile.sql(sql);
  await other.sql('CREATE TABLE t AS SELECT 7 AS x');
  const outcomeOf = async (sql) => {
    try {
      for await (const _ of await hostile.sql(sql, { signal: AbortSignal.timeout(300) }));
      return { code: 'answer' };
    } catch (error) {
      return { code: error.name === 'PennonError' ? error.code : 'thrown', message: String(error.stack).slice(0, 500) };
    }
  };
  for (const sql of statements) {
    const [outcome, [{ x }]] = await Promise.all([outcomeOf(sql), rows(other, 'TABLE t')]);
    say({ ...outcome, x });
    // The start of a new process is not to count against the next statement's time.
    if (outcome.code === 'Aborted' || outcome.code === 'ResourceExhausted') await rows(hostile, 'SELECT 1');
  }
  await Promise.all([hostile.close(), other.close()]);`;

test(
  'hostile calls of every function end in an answer or a named error, while another tenant is served',
  async () => {
    const statements = hostileStatements(seed, rounds);
    const tables = [WIDE_TABLE, ...TABLES.map(([name, query]) => `CREATE TABLE ${name} AS ${query}`)];
    const program = startProgram(PROGRAM);
    program.process.stdin.end(JSON.stringify({ tables, statements }));
    const outcomes = [];
    for await (const line of program.said)
      outcomes.push({ sql: statements[outcomes.length].slice(0, 400), ...JSON.parse(line) });
    expect(await program.exited, statements[outcomes.length]).toEqual([0, null]);
    expect(outcomes.filter(({ code, x }) => !NAMED.includes(code) || x !== 7)).toEqual([]);
    expect(outcomes).toHaveLength(FUNCTION_NAMES.length * rounds);
    const countOf = (wanted: string): number => outcomes.filter(({ code }) => code === wanted).length;
    // Statements that were all refused, or all harmless, would prove nothing.
    expect(countOf('answer')).toBeGreaterThan(outcomes.length / 5);
    expect(countOf('ResourceExhausted') + countOf('Aborted')).toBeGreaterThan(5);
  },
  rounds * 300_000,
);
