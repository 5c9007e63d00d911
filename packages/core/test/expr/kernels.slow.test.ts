// Every column kernel against its function's per-value definition.
import { Field, Utf8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { fromValues } from '../../src/arrow/from-values.js';
import { sliceBatch } from '../../src/arrow/slice.js';
import { takeBatch } from '../../src/arrow/take.js';
import { isPennonError } from '../../src/errors.js';
import { FUNCTIONS } from '../../src/expr/functions/registry.js';
import { evaluatorOf } from '../../src/expr/run/evaluate.js';
import { programOf } from '../../src/expr/run/program.js';
import { readerOf } from '../../src/expr/run/read.js';
import { Scope } from '../../src/expr/run/scope.js';
import { firstRows } from '../../src/expr/run/selection.js';
import { Windows } from '../../src/expr/run/windows.js';
import { Failure } from '../../src/expr/values/value.js';
import { deferredAmong } from '../../src/expr/vectorised/load.js';
import { JSON_CALLS } from './json-samples.js';
import { ARGUMENTS, columnsFor, fields, LIKE_PATTERNS, REGEXPS, ROWS, TYPES, UNITS } from './kernel-samples.js';
import { compileExpression, compilePredicate } from './support.js';

const SEED = Number(process.env.PENNON_KERNEL_SEED ?? 1);
const CALLS = Number(process.env.PENNON_KERNEL_CALLS ?? 10);
const columns = columnsFor(SEED);
const KINDS = Object.values(ARGUMENTS);

let state = SEED;
function below(count) {
  state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
  return (state >>> 8) % count;
}
const pick = (items) => items[below(items.length)];

function compiled(sql) {
  try {
    return compileExpression(sql, fields);
  } catch (error) {
    if (isPennonError(error)) return undefined;
    throw error;
  }
}

/** Tells -0 from 0, and takes bytes of any class for the same. */
function spell(value) {
  if (Array.isArray(value) || value instanceof Uint8Array) return `[${Array.from(value, spell)}]`;
  return typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value);
}

/** Gives how many rows the kernels answered themselves. */
function check(sql, expression = compileExpression(sql, fields)) {
  const { tree, inputs } = expression;
  const batch = sliceBatch({ length: ROWS, columns: inputs.map((at) => columns[at]) }, below(10), ROWS - below(10));
  const scope = new Scope(batch, inputs);
  const all = firstRows(batch.length).slice();
  const expected = Array.from(all, evaluatorOf(tree, scope));
  const sound = all.filter((row) => !(expected[row] instanceof Failure));

  const read = readerOf(expression.evaluate(takeBatch(batch, sound)));
  const wrong = sound.findIndex((row, at) => spell(read(at)) !== spell(expected[row]));
  if (wrong >= 0) {
    const given = batch.columns.map((column) => spell(readerOf(column)(sound[wrong])));
    expect.soft(spell(read(wrong)), `${sql} of ${given}`).toBe(spell(expected[sound[wrong]]));
  }

  // In a filter, over some of the rows.
  const isCondition = `${tree.type}` === 'Bool';
  const isWanted = below(2) === 0;
  const predicate = compilePredicate(isCondition ? `${isWanted ? '' : 'NOT'} (${sql})` : `(${sql}) IS NULL`, fields);
  const some = sound.filter(() => below(3) > 0);
  const passing = some.filter((row) => expected[row] === (isCondition ? isWanted : null));
  expect.soft(`${predicate.select(batch, some)}`, sql).toBe(`${passing}`);
  const failing = all.filter((row) => expected[row] instanceof Failure);
  if (failing.length > 0) {
    expect.soft(() => expression.evaluate(batch), sql).toThrow(expected[failing[0]].message);
    const last = failing.subarray(-1);
    expect
      .soft(() => compilePredicate(`(${sql}) IS NULL`, fields).select(batch, last), sql)
      .toThrow(expected[last[0]].message);
  }

  const program = programOf(tree);
  if (program === undefined) return 0;
  const deferred = new Windows(program).next(scope, all, (frame, slots) => [...deferredAmong(frame, slots)]);
  expect.soft([...failing.filter((row) => !deferred.includes(row))], `${sql} does not fail`).toEqual([]);
  return batch.length - deferred.length;
}

/** Checks the first `count` expressions from `make` that are well typed and read a column. */
function checkSome(count, make) {
  let answered = 0;
  for (let [attempt, found] = [0, 0]; attempt < 150 * count && found < count; attempt++) {
    const sql = make();
    const expression = compiled(sql);
    if (expression === undefined || expression.inputs.length === 0) continue;
    answered += check(sql, expression);
    found++;
  }
  return answered;
}

function argumentsFor(count) {
  const kind = pick(KINDS);
  return Array.from({ length: count }, () => pick(below(2) === 0 ? kind : pick(KINDS)));
}

describe('the kernels give what the definitions give', () => {
  const OWN_CASES = /^(json_|regexp|rlike|date_?(part|trunc))/;
  // Counts in the millions are the hostile test's subject.
  const isModest = (name, args) => !/^(repeat|.pad)$/.test(name) || !/^(big|u|m|port)$/.test(args[1]);
  const names = new Map(
    [...FUNCTIONS]
      .filter(([name, { maxArgs }]) => maxArgs > 0 && !OWN_CASES.test(name))
      .map(([name, each]) => [each, name]),
  );

  it.each([...names.values(), 'year', 'quarter', 'month', 'day', 'hour', 'minute', 'octet_length'])(
    'for %s',
    (name) => {
      const { minArgs, maxArgs } = FUNCTIONS.get(name);
      const answered = checkSome(CALLS, () => {
        const args = argumentsFor(minArgs + below(Math.min(maxArgs, minArgs + 2) - minArgs + 1));
        if (name === 'translate')
          return `translate(${pick(ARGUMENTS.text)}, ${pick(["'ab,a'", 't'])}, ${pick(["'Z'", "'1234'"])})`;
        return !isModest(name, args) ? '' : name === '||' ? args.join(' || ') : `${name}(${args})`;
      });
      expect(answered).toBeGreaterThan(0);
    },
  );

  it.each(['+', '-', '*', '/', '%', '=', '<', '>=', '<=>'])('for the operator %s', (operator) => {
    expect(checkSome(6 * CALLS, () => argumentsFor(2).join(` ${operator} `))).toBeGreaterThan(ROWS);
  });

  it.each(TYPES)('for casts to %s', (type) => {
    const casts = fields.flatMap(({ name }) => [`CAST(${name} AS ${type})`, `TRY_CAST(${name} AS ${type})`]);
    const valid = casts.filter((sql) => compiled(sql) && (sql[0] === 'C' || sql.includes('spelled')));
    expect(valid.map((sql) => check(sql)).length).toBeGreaterThan(0);
  });

  it('for the parts of dates, in every zone', () => {
    for (const column of ['d', 'ts', 'utc', 'ny', 'east']) {
      for (const unit of [...UNITS, "'doy'", "'dow'", "'isodow'", "'epoch'"]) {
        expect(check(`date_part(${unit}, ${column})`)).toBeGreaterThan(ROWS / 2);
        if (UNITS.includes(unit)) check(`date_trunc(${unit}, ${column})`);
      }
    }
  });

  it('for LIKE', () => {
    for (const pattern of [...LIKE_PATTERNS, 't', "'%' || t || '%'", "t ESCAPE ','"]) {
      for (const test of ['s LIKE', 's ILIKE', 't LIKE']) expect(check(`${test} ${pattern}`)).toBeGreaterThan(ROWS / 3);
    }
  });

  it('for regular expressions', () => {
    for (const pattern of REGEXPS) {
      for (const sql of [
        `regexp_like(s, ${pattern})`,
        `regexp_like(t, ${pattern}, 'i')`,
        `regexp_extract(s, ${pattern}, 0)`,
        `regexp_replace(s, ${pattern}, '<$2|$1$$>')`,
        `regexp_replace(s, ${pattern}, 'é\\0', 'g')`,
      ]) {
        expect(check(sql)).toBeGreaterThan(ROWS / 3);
      }
      check(`regexp_extract(s, ${pattern})`);
    }
  });

  it('for JSON', () => {
    expect(JSON_CALLS.filter((sql) => check(sql) > ROWS / 2).length).toBeGreaterThan(JSON_CALLS.length / 2);
    check("json_get_int(j, lower(kind)) + json_array_length(j, '$.a')");
  });

  it('for sets', () => {
    const many = Array.from({ length: 9000 }, (_, at) => 2 * at - 100);
    const long = `'${'ab'.repeat(20)}'`;
    for (const operand of ['t', 'lower(s)', 'kind', 'left(s, 5)'])
      check(`${operand} IN ('', 'a', 'aa', 'é', 'aaaaa', ${long})`);
    for (const operand of ['n', 'big', 'u', 'g', 'f', 'price', 'n + 1']) {
      check(`${operand} IN (0, 1, -3, 0.25, 9007199254740993, 9223372036854775808)`);
    }
    for (const sql of [`big IN (${many})`, "pair IN (X'7e7f', X'8080')", 'ok IN (TRUE, FALSE)']) check(sql);
  });

  it('for choices among parts that may fail or be null', () => {
    const number = () =>
      pick(['n', 'big * big', '10 / n', 'CAST(spelled AS INT)', 'NULL', 'counts[n]', 'tiny + tiny', 'u - 1']);
    const test = () =>
      pick([`${number()} > 0`, `${number()} IS NULL`, 'ok', "kind = 'a'", 'p IS NULL', 'kind IS NULL']);
    const condition = () =>
      `${pick(['', 'NOT'])} (${test()} ${pick(['AND', 'OR'])} ${test()}) ${pick(['', 'IS NOT TRUE'])}`;
    const forms = [
      () => `CASE WHEN ${condition()} THEN ${number()} WHEN ${test()} THEN ${number()} ELSE ${number()} END`,
      () => `${pick(['coalesce', 'nullif', 'greatest', 'mod', 'concat', 'concat_ws'])}(${number()}, ${number()})`,
      () => `[${number()}, ${number()}][${number()}]`,
      () => `${number()} <=> ${number()}`,
      condition,
    ];
    expect(checkSome(20 * CALLS, () => pick(forms)())).toBeGreaterThan(ROWS);
  });
});

it('computes rows that are too large for a window, or for the frame itself', () => {
  const field = new Field('s', new Utf8(), true);
  const lengths = Array.from({ length: 9000 }, (_, row) => (row === 700 ? 8.3e6 : row % 3000 === 1 ? 3e6 : row % 7));
  const batch = {
    length: 9000,
    columns: [
      fromValues(
        lengths.map((length) => `${'a'.repeat(length)}B`),
        field,
        0,
      ),
    ],
  };
  const read = readerOf(compileExpression("strpos(upper(s || s), 'BA')", [field]).evaluate(batch));
  expect(lengths.map((_, row) => read(row))).toEqual(lengths.map((length) => length && length + 1));
  expect([...compilePredicate("length(lower(s)) > 9 AND s LIKE '%aB'", [field]).select(batch)]).toEqual([
    1, 700, 3001, 6001,
  ]);
});
