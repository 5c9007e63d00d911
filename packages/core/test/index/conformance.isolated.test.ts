// Every listed type of index runs this suite, on each column here that its kind takes.

import { Field, Int32, List, Schema, Utf8 } from 'apache-arrow';
import { describe, expect, it, vi } from 'vitest';
import { schemaFromArrow } from '../../src/file/schema-from-arrow.js';
import { KINDS } from '../../src/indices/kinds.js';
import { lanceWrite } from '../support/lancedb.js';
import {
  filesIn,
  idsIn,
  interceptStore,
  newTable,
  range,
  reopen,
  rowsIn,
  tablePath,
  testCatalog,
} from '../table/support.js';
import { clusters, errorOf, found, vectorSchema } from './support.js';

vi.mock('../../src/indices/kinds.js', async (original) => ({
  KINDS: [...(await original()).KINDS, (await import('./zones.js')).ZONES],
}));

const SCHEMA = new Schema([
  ...vectorSchema(8).fields,
  new Field('n', new Int32(), true),
  new Field('text', new Utf8(), true),
  new Field('tags', new List(new Field('item', new Utf8(), true)), true),
  new Field('doc', new Utf8(), true, new Map([['ARROW:extension:name', 'arrow.json']])),
]);
const draw = clusters(8);
const rowsFrom = (start, end) =>
  range(start, end).map((id) => ({
    id,
    vector: id % 11 === 0 ? null : draw(),
    n: id % 7 === 0 ? null : Math.floor(id / 10) + (id % 3),
    text: id % 5 === 0 ? null : `word ${id % 13}`,
    tags: id % 8 === 0 ? null : [`t${id % 3}`, `t${id % 5}`],
    doc: id % 6 === 0 ? null : `{"n": ${id % 17}}`,
  }));

const FILTERS = {
  n: [
    'n = 20',
    'n > 15 AND n < 25',
    'NOT (n < 50)',
    'n IS NULL',
    'n IN (3, 61) OR n > 64',
    'n < 9 AND id % 2 = 0',
    'n = 4 OR id = 99',
  ],
  text: ["text = 'word 3'", "text != 'word 3'", "text LIKE '%ord 1%'", "text IS NULL OR text < 'word 2'"],
  tags: ["array_has_all(tags, ['t1', 't4'])", "NOT array_has(tags, 't2')"],
  doc: ["json_get_int(doc, 'n') > 14"],
  vector: [undefined, 'id % 50 != 0', 'n < 30'],
};
/** Values for options that any type may have, which suit so small a table. */
const SMALL = {
  numPartitions: 3,
  maxIterations: 2,
  numSubVectors: 4,
  numBits: 4,
  zoneRows: 25,
  path: 'n',
  valueType: 'int',
};

const FIELDS = schemaFromArrow(SCHEMA, '2.1').fields.filter(({ name }) => name in FILTERS);
// No scan answers as a text index does. text.test.ts compares that kind with a model.
const CASES = KINDS.filter((kind) => !kind.types.inverted).flatMap((kind) =>
  Object.entries(kind.types).map(([type, names]) => {
    const taken = FIELDS.filter((field) => kind.refusalOf(type, field.name, field) === undefined);
    const options = Object.fromEntries(names.map((name) => [name, SMALL[name]]));
    return { type, kind, options, columns: taken.map(({ name }) => name) };
  }),
);

async function tableOf(rows, stableRowIds) {
  if (!stableRowIds) return newTable(rows, { schema: SCHEMA, maxRowsPerFile: 200 });
  const path = tablePath();
  await lanceWrite(path, SCHEMA, [], { stableRowIds });
  const table = await (await testCatalog()).openPath(path);
  await table.append(rows, { maxRowsPerFile: 200 });
  return table;
}

/** Gives the explanations. A search measures again every row that the index has, so that it must be exact. */
async function expectAnswersOfScan(table, column, label) {
  const plans = [];
  for (const where of FILTERS[column]) {
    const step = `${where} ${label}`;
    if (column === 'vector') {
      const query = { vector: draw(), where, k: 40, refineFactor: 20 };
      expect(await found(table, query), step).toEqual(await found(table, { ...query, useIndex: false }));
      plans.push(await table.search(query).explain());
      continue;
    }
    const ids = await idsIn(table, { where, useIndex: false });
    expect(await idsIn(table, { where }), step).toEqual(ids);
    expect(await idsIn(table, { where, offset: 2, limit: 3 }), step).toEqual(ids.slice(2, 5));
    expect(await table.countRows({ where }), step).toBe(ids.length);
    plans.push(await table.scan({ where }).explain());
  }
  return plans.join('\n');
}

describe.each(CASES)('an index of type $type', ({ type, kind, options, columns }) => {
  it('takes some columns, and refuses the others and unknown options by name', async () => {
    expect([columns.length > 0, Boolean(kind.lookUp ?? kind.nearest)]).toEqual([true, true]);
    const table = await tableOf(rowsFrom(0, 50), false);
    for (const column of Object.keys(FILTERS).filter((name) => !columns.includes(name))) {
      const error = await errorOf(table.createIndex({ column, type }));
      expect([error.code, error.message]).toEqual(['InvalidInput', expect.stringContaining(`'${column}'`)]);
    }
    await expect(table.createIndex({ column: columns[0], type, colour: 1 })).rejects.toThrow("option 'colour'");
  });

  it('leaves no file when it is aborted', async () => {
    const [table, controller] = [await tableOf(rowsFrom(0, 400), false), new AbortController()];
    interceptStore(table, async ({ path }, proceed) => {
      const result = await proceed();
      if (path?.includes('/_indices/')) controller.abort();
      return result;
    });
    const building = table.createIndex({ ...options, column: columns[0], type, signal: controller.signal });
    await expect(building).rejects.toThrow();
    expect(filesIn(table.location).filter((path) => path.startsWith('_indices'))).toEqual([]);
  });

  it.each([false, true])('answers as a scan does through every change, with stable row ids %s', async (stable) => {
    const table = await tableOf(rowsFrom(0, 600), stable);
    const steps = {
      built: [0, () => Promise.all(columns.map((column) => table.createIndex({ ...options, column, type })))],
      deleted: [0, () => table.delete({ where: 'id % 9 = 0 OR id BETWEEN 210 AND 240' })],
      appended: [100, () => table.append(rowsFrom(600, 700))],
      updated: [102, () => table.update({ where: 'id IN (1, 401)', values: { n: 20, text: 'word 3' } })],
      extended: [0, () => table.updateIndices()],
      optimized: [0, () => table.optimize({ maxRowsPerFile: 1000 })],
      retrained: [0, () => table.updateIndices({ retrain: true })],
      vacuumed: [0, () => table.vacuum({ retainVersions: 1 })],
    };
    for (const [label, [unindexedRows, change]] of Object.entries(steps)) {
      await change();
      const reader = label === 'vacuumed' ? await reopen(table) : table;
      expect(await reader.listIndices(), label).toMatchObject(columns.map(() => ({ type, unindexedRows })));
      for (const column of columns) {
        const used = new RegExp(`(Filter through|Search) ${type.toUpperCase()} index '${column}_idx'`);
        expect(await expectAnswersOfScan(reader, column, label), label).toMatch(used);
      }
    }
  });
});

it('checks again the rows of an index that is not exact, in reads and in changes', async () => {
  const rows = rowsFrom(0, 600);
  const table = await tableOf(rows, false);
  await table.createIndex({ column: 'n', type: 'zones' });
  await table.createIndex({ column: 'text', type: 'bitmap' });
  const idsWhere = (passes) => rows.filter(passes).map(({ id }) => id);
  const where = "n = 30 OR text = 'word 3'";
  expect(await table.scan({ where }).explain()).toBe(
    "Filter through ZONES index 'n_idx', and check its rows again\nFilter through BITMAP index 'text_idx'",
  );
  expect(await idsIn(table, { where })).toEqual(idsWhere(({ n, text }) => n === 30 || text === 'word 3'));
  // Each zone is a whole fragment, of 200 rows.
  const few = idsWhere(({ n, vector }) => n === 30 && vector !== null);
  expect((await found(table, { vector: draw(), where: 'n = 30', k: 500 })).sort()).toEqual(few);
  const count = idsWhere(({ n }) => n === 30).length;
  expect(await table.update({ where: 'n = 30', values: { text: '' } })).toMatchObject({ updated: count });
  await table.delete({ where: 'n = 50' });
  expect(await rowsIn(table)).toHaveLength(idsWhere(({ n }) => n !== 50).length);
});
