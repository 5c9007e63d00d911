import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { lanceRead, lanceWrite } from '../support/lancedb.js';
import { list, struct, tableOf } from './support.js';

const ROWS = 120;
const RUNS = 200;
const { constantFrom: pick, oneof } = fc;

const small = fc.integer({ min: -9, max: 9 });
const word = fc.string({ unit: pick('a', 'b', 'B', ' ', '%', "'", 'é', '数', '😀'), maxLength: 4 });
const fraction = pick(0.1, -0.1, 0.25, 1.5, 2.5, -2.5, 3, 100.01);
const day = pick('1969-12-31', '2020-02-29', '2021-01-03', '2024-03-10', '2024-12-30');
const moment = fc.tuple(day, pick('00:00:00', '04:30:00.250', '23:59:59')).map((parts) => parts.join(' '));
const wide = oneof(small.map(BigInt), pick(2n ** 32n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 53n) - 1n));

const COLUMNS = {
  tiny: [new arrow.Int8(), small],
  n: [new arrow.Int32(), small],
  k: [new arrow.Int64(), small],
  big: [new arrow.Int64(), wide],
  u: [new arrow.Uint64(), pick(0n, 3n, 2n ** 63n, 2n ** 64n - 1n)],
  f: [new arrow.Float32(), oneof(fraction, pick(Number.NaN, Infinity))],
  g: [new arrow.Float64(), fraction],
  price: [new arrow.Decimal(2, 12, 128), fraction.map(String)],
  s: [new arrow.Utf8(), word],
  large: [new arrow.LargeUtf8(), word],
  kind: [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), pick('a', 'b', 'é')],
  ok: [new arrow.Bool(), fc.boolean()],
  d: [new arrow.DateDay(), day],
  ts: [new arrow.TimestampMicrosecond(), moment],
  ny: [new arrow.TimestampMillisecond('America/New_York'), moment],
  tags: [list(new arrow.Utf8()), fc.array(pick('a', 'b', null), { maxLength: 3 })],
  p: [struct({ x: new arrow.Int32() }), fc.record({ x: fc.option(small) })],
};

const table = tableOf({
  row: [new arrow.Int32(), Array.from({ length: ROWS }, (_, row) => row)],
  ...Object.fromEntries(
    Object.entries(COLUMNS).map(([name, [type, values]], index) => [
      name,
      [type, fc.sample(fc.option(values, { freq: 6 }), { seed: index, numRuns: ROWS })],
    ]),
  ),
});

/** Fills a template with arbitrary parts. */
const sql = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
const spelled = (value) => (typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : `(${value})`);
const literal = (values) =>
  values.map((value) => (value >= 0 && typeof value !== 'string' ? `${value}` : spelled(value)));
const operator = pick('=', '!=', '<', '<=', '>', '>=');
const maybeNot = pick('', 'NOT');
const testsOf = (subject, value) =>
  oneof(
    sql`${subject} ${operator} ${value}`,
    sql`${value} ${operator} ${subject}`,
    sql`${subject} ${maybeNot} BETWEEN ${value} AND ${value}`,
    sql`${subject} ${maybeNot} IN (${value}, ${value}, ${value})`,
    sql`${subject} IS ${maybeNot} NULL`,
  );

const textColumn = pick('s', 'large', 'kind');
const count = fc.nat(4);
const text = oneof(
  textColumn,
  sql`${pick('upper', 'lower', 'btrim', 'ltrim', 'rtrim', 'reverse')}(s)`,
  sql`${pick('left', 'right', 'lpad', 'rpad')}(s, ${count})`,
  sql`${pick('concat', 'coalesce', 'nullif', 'btrim')}(s, ${literal(word)})`,
  sql`${pick('replace', 'translate')}(s, ${pick("'a'", "'b '")}, ${literal(word)})`,
  sql`split_part(s, 'a', ${pick(1, 2, -1)})`,
  sql`tags[${pick(1, 2, -1)}]`,
  sql`CAST(${pick('n', 'g', 'f', 'price', 'd', 'ts', 'ok')} AS STRING)`,
);
const integerColumn = pick('tiny', 'n', 'k', 'p.x');
const integer = oneof(
  integerColumn,
  sql`(k ${pick('+', '-', '*')} ${integerColumn})`,
  sql`(${integerColumn} ${pick('/', '%')} ${pick(2, 3)})`,
  sql`${pick('coalesce', 'nullif', 'greatest', 'least')}(k, ${integerColumn})`,
  sql`${pick('length(s)', 'octet_length(s)', "strpos(s, 'a')", 'abs(n)', 'CAST(g AS INT)', 'CAST(price AS INT)')}`,
  sql`date_part('${pick('month', 'day', 'dow', 'week', 'quarter')}', ${pick('d', 'ts', 'ny')})`,
);
const double = oneof(
  pick('f', 'g', 'CAST(price AS DOUBLE)'),
  sql`(g ${pick('+', '*', '/')} g)`,
  sql`${pick('round', 'trunc', 'abs')}(g)`,
);
const pattern = fc.string({ unit: pick('a', 'b', 'é', '%', '%', '_', '\\%'), maxLength: 4 });

const atom = oneof(
  testsOf(integer, literal(small)),
  testsOf(pick('big'), literal(wide)),
  testsOf(pick('u'), pick(0, 3, 4, 2n ** 63n - 1n)),
  testsOf(double, literal(fraction)),
  testsOf(pick('price'), sql`DECIMAL(12, 2) '${fraction}'`),
  testsOf(text, literal(word)),
  testsOf(pick('d'), sql`DATE '${day}'`),
  testsOf(pick('ts', 'ny'), sql`TIMESTAMP '${moment}'`),
  sql`${pick('k', 'n')} + 0 ${operator} ${literal(fraction)}`,
  sql`${integer} ${operator} ${oneof(integer, pick('g', 'big', 'u', 'price'))}`,
  sql`${text} ${operator} ${text}`,
  sql`${pick('d', 'ts')} ${operator} ts`,
  sql`${textColumn} ${maybeNot} ${pick('LIKE', 'ILIKE')} ${literal(pattern)}`,
  sql`${pick('starts_with', 'ends_with', 'contains')}(s, ${literal(word)})`,
  sql`regexp_like(s, '${pick('^a', 'b+$', '[é数].', '\\s')}')`,
  sql`array_contains(tags, '${pick('a', 'c')}')`,
  sql`${pick('array_has_any', 'array_has_all')}(tags, ['a', 'b'])`,
  pick('ok', 'ok IS TRUE', 'ok IS NOT FALSE', 'ok = FALSE', 'array_length(tags) > 1'),
);
const { predicate } = fc.letrec((tie) => ({
  predicate: oneof(
    { maxDepth: 3 },
    { arbitrary: atom, weight: 3 },
    sql`(${tie('predicate')} AND ${tie('predicate')})`,
    sql`(${tie('predicate')} OR ${tie('predicate')})`,
    sql`NOT (${tie('predicate')})`,
  ),
}));

const folder = mkdtempSync(join(tmpdir(), 'pennon-filters-'));
const path = join(folder, 't.lance');

beforeAll(() => lanceWrite(path, new arrow.Schema(table.fields), [table.batch]));
afterAll(() => rmSync(folder, { recursive: true }));

test('random predicates select the rows that Lance selects', async () => {
  const property = fc.asyncProperty(predicate, async (where) => {
    const expected = [...(await lanceRead(path, { where, columns: ['row'] })).getChild('row')];
    expect(table.where(where)).toEqual(expected);
    expect(table.values(where).flatMap((value, row) => (value ? [row] : []))).toEqual(expected);
  });
  await fc.assert(property, { seed: 5, numRuns: RUNS });
});
