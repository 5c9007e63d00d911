import { readFileSync } from 'node:fs';
import { isPennonError } from '@pennon/core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { SqlSession } from '../src/index.js';
import { walk } from '../src/syntax/ast.js';
import { parseQueryText } from '../src/syntax/parse-statement.js';
import { AGGREGATES } from '../src/translate/functions/aggregates.js';
import { FUNCTIONS } from '../src/translate/functions/all.js';
import { WINDOW_FUNCTIONS } from '../src/translate/functions/windows.js';
import { GENERATOR_NAMES } from '../src/translate/generators.js';
import { SCOPED_FORMS } from '../src/translate/scoped-forms.js';
import { SPECIAL_FORMS } from '../src/translate/special-forms.js';
import { answerOf, attempt, casesOf, REFUSED, readAnswers, TABLES, TOPICS } from './corpus.js';
import { newCatalog, sessionOn } from './support.js';

const cleanUps = [];
let session: SqlSession;
beforeAll(async () => {
  const later = (cleanUp) => cleanUps.unshift(cleanUp);
  ({ session } = sessionOn(await newCatalog({}, later), {}, later));
  for (const [name, query] of TABLES) await session.sql(`CREATE TABLE ${name} AS ${query}`);
});
afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
});

async function ask({ sql, zone }) {
  session.setConf('spark.sql.session.timeZone', zone);
  try {
    const result = await session.sql(sql);
    const batches = (await result.toArrow()).batches.map(({ data }) => ({
      length: data.length,
      columns: data.children,
    }));
    return await answerOf(sql, result.schema, batches);
  } catch (error) {
    return isPennonError(error) && error.code !== 'Internal'
      ? { error: error.message }
      : { crash: String(error.stack) };
  }
}

async function differencesIn(topic, cases) {
  const [answers, differences] = [readAnswers(topic), []];
  for (const each of cases) {
    const [spark, ours] = [answers.get(each.key), await ask(each)];
    const shown = ({ error, crash, types, rows }) =>
      crash ?? (error === undefined ? JSON.stringify([types, rows]) : `error: ${error}`);
    const isRefusal = ours.error?.includes('not supported') && !spark.error;
    const agrees = REFUSED.includes(each.key)
      ? isRefusal
      : spark.error
        ? ours.error !== undefined
        : shown(spark) === shown(ours);
    if (!agrees) differences.push(`${each.key}\n   Spark:  ${shown(spark)}\n   Pennon: ${shown(ours)}`);
  }
  return differences.join('\n');
}

test.each(TOPICS)("%s give Spark's types, values and errors", async (topic) => {
  session.setConf('spark.sql.autoBroadcastJoinThreshold', -1);
  expect(await differencesIn(topic, casesOf(topic))).toBe('');
});

test('joins give the same from tables that are held in memory', async () => {
  session.setConf('spark.sql.autoBroadcastJoinThreshold', '10MB');
  expect(
    await differencesIn(
      'queries',
      casesOf('queries').filter(({ sql }) => sql.includes('JOIN')),
    ),
  ).toBe('');
});

test("columns without an alias have Spark's names", async () => {
  const answers = readAnswers('queries');
  const named = casesOf('queries').filter(({ sql }) =>
    /PIVOT|explode|SELECT id, 1 \+ age|\(\*\), count\(DISTINCT age\), sum/.test(sql),
  );
  for (const each of named.filter(({ key }) => !REFUSED.includes(key)))
    expect((await ask(each)).names, each.key).toEqual(answers.get(each.key).names);
});

test('every function has been compared with Spark, and is listed in the docs', () => {
  const compared = new Set();
  for (const topic of TOPICS) {
    const answers = readAnswers(topic);
    for (const { key, sql } of casesOf(topic)) {
      const isAnswered = !REFUSED.includes(key) && (!answers.get(key).error || key.startsWith('raise_error'));
      if (isAnswered)
        walk(
          attempt(() => parseQueryText(sql)) ?? {},
          (node) => void (node.kind === 'call' && compared.add(node.name)),
        );
    }
  }
  const names = [
    ...[FUNCTIONS, SPECIAL_FORMS, SCOPED_FORMS, AGGREGATES, WINDOW_FUNCTIONS].flatMap(Object.keys),
    ...GENERATOR_NAMES,
  ];
  expect(names.filter((name) => !compared.has(name))).toEqual([]);
  const docs = readFileSync(new URL('../../../docs/reference/sql-functions.md', import.meta.url), 'utf8');
  expect(names.filter((name) => /^\w+$/.test(name) && !docs.includes(`\`${name}\``))).toEqual([]);
});
