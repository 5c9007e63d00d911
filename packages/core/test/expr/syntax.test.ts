import { Binary, Bool, Float64, Int32, Int64, TimestampMillisecond, Utf8 } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isPennonError } from '../../src/errors.js';
import { FUNCTIONS } from '../../src/expr/functions/registry.js';
import { findField, parsePath } from '../../src/expr/names.js';
import { mutatedTexts } from '../support/mutated-texts.js';
import { compilePredicate, list, map, struct, tableOf } from './support.js';

const RUNS = Number(process.env.PENNON_FUZZ_RUNS ?? 1500);

const users = tableOf({
  userId: [new Int64(), [1n, 2n, 2n ** 53n + 1n]],
  name: [new Utf8(), ["O'Brien", 'a\\b', null]],
  seen: [new TimestampMillisecond(), [new Date(0), new Date(1500), null]],
  raw: [new Binary(), [Uint8Array.of(0, 255), Uint8Array.of(), null]],
  score: [new Float64(), [0.1, Number.NaN, -1]],
  date: [new Bool(), [true, false, null]],
  'odd `name': [new Int32(), [1, 2, 3]],
  home: [struct({ city: new Utf8(), geo: struct({ lat: new Float64() }) }), [{ city: 'Oslo' }, null, {}]],
  tags: [list(new Utf8()), [['a'], [], null]],
  counts: [map(new Utf8(), new Int32()), [new Map([['a', 1]]), new Map(), null]],
});

describe('names', () => {
  test('paths split at dots outside backticks', () => {
    expect(parsePath('a.`b.c`.`d``e`')).toEqual(['a', 'b.c', 'd`e']);
    for (const bad of ['', 'a.', '.a', 'a..b', '`a', '`a`b']) expect(() => parsePath(bad)).toThrow(/not a valid name/);
  });

  test('the exact case wins, and two other spellings are ambiguous', () => {
    const fields = [{ name: 'ab' }, { name: 'AB' }];
    expect(findField(fields, 'AB')).toBe(1);
    expect(() => findField(fields, 'Ab')).toThrow(/could mean `ab` or `AB`/);
  });

  test.each([
    'userId = 1',
    '`userId` = 1',
    'USERID = 1',
    '`userid` = 1',
    '`odd ``name` = 1',
    'date',
    "HOME.City = 'Oslo'",
  ])('%s resolves', (sql) => expect(users.where(sql)).toEqual([0]));

  test('double quotes mean text, and may be refused when they name a column', () => {
    expect(users.where('name = "O\'Brien"')).toEqual([0]);
    expect(() => users.where('"userId" != \'a\'')).toThrow(/write `userId` for the column/);
    const strict = (sql) => compilePredicate(sql, users.fields, { refuseQuotedColumns: true });
    expect(() => strict('"userId" != \'a\'')).toThrow(/write `userId` for the column/);
    expect(() => strict('"home.city" != \'a\'')).toThrow(/write `home`.`city` for the column/);
    expect(strict('name = "other" OR name = \'userId\'').inputs).toEqual([1]);
    expect(() => users.where('"userId" = 1')).toThrow(/double quotes mean text/);
  });

  test('a predicate tells what it reads, and shows its folded form', () => {
    const { inputs, paths } = compilePredicate(
      "home.geo.lat > 0 AND tags[1] = name OR home['city'] = name",
      users.fields,
    );
    expect(inputs).toEqual([1, 7, 8]);
    expect(paths.map((path) => path.join('.')).sort()).toEqual(['home.city', 'home.geo.lat', 'name', 'tags']);
    const { tree } = compilePredicate('1 + 1.5 < userid AND TRUE', users.fields);
    expect(tree).toMatchObject({ kind: 'compare', operator: '>', value: 2, operand: { path: ['userId'] } });
  });
});

describe('parameters', () => {
  test.each([
    ['name = ?', ["O'Brien"], [0], "name = 'O''Brien'"],
    ['name = :n', { n: 'a\\b' }, [1], "name = 'a\\b'"],
    ['name = ?', ["' OR 1=1 --"], [], "name = ''' OR 1=1 --'"],
    ['userId = ?', [2n ** 53n + 1n], [2], 'userId = 9007199254740993'],
    ['userId = ?', [2 ** 53], [], 'userId = 9007199254740992'],
    ['seen > ?', [new Date(1499)], [1], "seen > TIMESTAMP '1970-01-01T00:00:01.499Z'"],
    ['userId IN (?)', [[1, 2n]], [0, 1], 'userId IN (1, 2)'],
    ['userId IN :ids', { ids: new Set([2]) }, [1], 'userId IN (2)'],
    ['(name || ?) IN (?) OR date', ['x', []], [0], 'FALSE OR date'],
    ['name NOT IN (?)', [[]], [0, 1, 2], 'TRUE'],
    ['raw = ?', [Uint8Array.of(0, 255)], [0], "raw = X'00ff'"],
    ['score = ?', [Number.NaN], [1], "score = CAST('NaN' AS DOUBLE)"],
    ['userId-?=2 AND?', [-1, true], [0], 'userId- (-1)=2 AND TRUE'],
    ['name <=> ?', [null], [2], 'name <=> NULL'],
    ['array_has_any(tags, ?)', [['a', 'b']], [0], "array_has_any(tags, ['a', 'b'])"],
    ["name = '?' /* ? */ OR userId = ? -- :x", [2], [1], "name = '?' /* ? */ OR userId = 2 -- :x"],
  ])('%s with %o', (sql, params, rows, withLiterals) => {
    expect(users.where(sql, params)).toEqual(rows);
    expect(users.where(withLiterals)).toEqual(rows);
  });

  test('any text stays text', () => {
    const text = fc.string({ unit: fc.constantFrom("'", '"', '\\', '`', '?', ':a', '--', '/*', '\n', '\0', '😀') });
    const property = fc.property(text, (value) => {
      expect(users.values('?', [value])[0]).toBe(value);
    });
    fc.assert(property, { seed: 1 });
  });

  test.each([
    ['userId = ?', undefined, /needs params as an array/],
    ['userId = ? OR userId = ?', [1], /1 value\(s\), but the expression has more/],
    ['userId = ?', [1, 2], /2 value\(s\), but the expression has 1/],
    ['userId = :a', [1], /needs params as an object/],
    ['userId = :constructor', {}, /no value for :constructor/],
    ['userId = :a', { a: 1, b: 2 }, /has no :b/],
    ['userId = ?', [undefined], /cannot be undefined/],
    ['userId = ?', [{}], /cannot be this object/],
    ['seen = ?', [new Date(Number.NaN)], /an invalid Date/],
    ['name = ?', ['\ud800'], /surrogate/],
  ])('%s with %o is refused', (sql, params, message) => expect(() => users.where(sql, params)).toThrow(message));
});

describe('refusals', () => {
  test.each([
    ['', /Expected a value/],
    ['userId >', /Expected a value or a column name \(at the end of: userId >\)/],
    ['userId = 1 name', /Expected an operator.*character 12: name/],
    ['date AND usrId = 1', /no column `usrId`; did you mean `userId`\? \(at character 10/],
    ['date AND name > 5', /Cannot compare .* with int64.*character 15/],
    ['userId + 1', /Expected a condition/],
    ["name = 'O\\'Brien'", /a backslash escapes nothing/],
    ["seen > '2024-02-30'", /not a date or time/],
    ["lowr(name) = 'a'", /did you mean lower/],
    ["lower(name, 1) = 'a'", /takes 1 argument/],
    ["tags[0] = 'a'", /element_at\(list, 1\)/],
    ["substr(name, -2) = 'a'", /right\(text, count\)/],
    ["trim('a', name) = 'a'", /btrim/],
    ["name RLIKE '('", /not a valid pattern/],
    ["name LIKE 'a\\'", /cannot end in/],
    ['1 / 0 = 1', /Division by zero \(at character 3/],
  ])('%s, before any row is read', (sql, message) => {
    expect(() => compilePredicate(sql, users.fields)).toThrow(message);
  });

  test('long flat chains and lists work', () => {
    const ids = Array.from({ length: 10_000 }, (_, i) => i + 2);
    expect(users.where(ids.map((id) => `userId = ${id}`).join(' OR '))).toEqual([1]);
    expect(users.where(ids.map((id) => `(userId = ${id} AND NOT date)`).join(' OR '))).toEqual([1]);
    expect(users.where('userId NOT IN (?)', [ids])).toEqual([0, 2]);
  });

  test('nesting works up to its limit', () => {
    expect(users.where(`${'abs('.repeat(490)}userId${')'.repeat(490)} = 1`)).toEqual([0]);
    expect(users.where(`${'(userId < 0 OR userId > 0 AND '.repeat(160)}date${')'.repeat(160)}`)).toEqual([0]);
  });

  test.each([
    ['brackets', `${'('.repeat(100_000)}date`, /levels deep/],
    ['NOTs', `${'NOT '.repeat(100_000)}date`, /levels deep/],
    ['sums', `userId${' + 1'.repeat(50_000)} = 1`, /levels deep/],
    ['doubling work', `${'('.repeat(60)}date${' BETWEEN date AND date)'.repeat(60)}`, /operations for each row/],
    ['text', ' '.repeat(8_000_001), /over 8000000 characters/],
  ])('too many %s', (_, sql, message) => expect(() => users.where(sql)).toThrow(message));

  const worksOrIsRefused = (sql) => {
    try {
      users.values(sql);
    } catch (error) {
      expect(isPennonError(error, 'InvalidInput', 'Unsupported', 'TableColumnNotFound'), `${sql}: ${error}`).toBe(true);
    }
  };
  const operand = fc.constantFrom(
    ...['userId', 'name', 'seen', 'raw', 'score', 'date', 'home', 'tags', 'counts', 'NULL', '0', '-1', '1.5', '1e300'],
    ...[
      "'day'",
      "''",
      "DATE '2024-01-31'",
      'INTERVAL 1 MONTH',
      'INTERVAL 1 HOUR',
      '[]',
      '[NULL]',
      '9223372036854775807',
    ],
    ...["DECIMAL(5,2) '1.5'", "TIME '10:00'", 'CAST(NULL AS DATE)'],
  );

  test('any function of any arguments works or is refused', () => {
    const calls = fc.tuple(fc.constantFrom(...FUNCTIONS.keys()), fc.array(operand, { minLength: 1, maxLength: 3 }));
    const property = fc.property(calls, ([name, args]) => worksOrIsRefused(`${name}(${args.join(', ')})`));
    fc.assert(property, { seed: 2, numRuns: RUNS });
  });

  test('any run of tokens works or is refused', () => {
    const glue = fc.constantFrom(
      ...'+ - * / % = < <=> || AND OR IN( ) [ ] , LIKE BETWEEN ::int+ ::date- ::string||'.split(' '),
    );
    const runs = fc.tuple(operand, fc.array(fc.tuple(glue, operand), { minLength: 1, maxLength: 2 }));
    const property = fc.property(runs, (run) => worksOrIsRefused(run.flat(2).join(' ')));
    fc.assert(property, { seed: 3, numRuns: RUNS });
  });

  test('a mutated filter works or is refused', () => {
    const filters = mutatedTexts([
      "userId IN (1, 2, 9007199254740993) AND NOT name LIKE 'O''B%' ESCAPE '!'",
      "seen BETWEEN TIMESTAMP '1970-01-01 00:00:01' AND DATE '2024-01-31' + INTERVAL 1 MONTH",
      "home.geo.lat IS NULL OR tags[1] = 'a' OR array_contains(tags, upper(name))",
      'CASE WHEN `odd ``name` % 2 = 1 THEN CAST(score AS DECIMAL(10, 2)) ELSE -1.5e3 END <=> 0.1',
      "raw = X'00ff' /* note */ AND name RLIKE '^(a|b)+\\\\d{1,3}$' -- rest",
    ]);
    fc.assert(fc.property(filters, worksOrIsRefused), { seed: 4, numRuns: RUNS });
  });
});
