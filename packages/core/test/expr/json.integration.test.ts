import { join } from 'node:path';
import { runPython } from '@pennon/test-infra';
import { Field, Int32, Schema, Utf8 } from 'apache-arrow';
import { expect, it } from 'vitest';
import { fromValues } from '../../src/arrow/from-values.js';
import { textToJsonb } from '../../src/arrow/jsonb.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { temporaryFolder } from '../store/support.js';
import { newTable, range } from '../table/support.js';
import { JSON_CALLS, JSON_DOCUMENTS } from './json-samples.js';
import { compileExpression } from './support.js';

const JSON_METADATA = new Map([['ARROW:extension:name', 'arrow.json']]);

it('gives what Lance gives for every JSON function, from text and from stored bytes', async () => {
  const expected = await runPython(
    `
    table = lance.write_dataset(pa.table({"j": pa.array(input["documents"], pa.json_())}), input["path"])
    spell = lambda value: repr(value) if type(value) in (int, float) else value
    found = table.to_table(columns={f"c{at}": call for at, call in enumerate(input["calls"])})
    result = [[spell(value) for value in column.to_pylist()] for column in found.columns]`,
    { documents: JSON_DOCUMENTS, calls: JSON_CALLS, path: join(temporaryFolder(), 't.lance') },
  );
  const field = new Field('j', new Utf8(), true, JSON_METADATA);
  const text = fromValues(JSON_DOCUMENTS, new Field('j', new Utf8(), true), 0);
  for (const column of [text, textToJsonb(text, { column: 'j', firstRow: 0 })]) {
    for (const [at, call] of JSON_CALLS.entries()) {
      const expression = compileExpression(call, [field]);
      const read = { Int64: BigInt, Float64: (value) => Number(value.replace('inf', 'Infinity')) }[
        `${expression.type}`
      ];
      const found = toValues(expression.evaluate({ length: text.length, columns: [column] }), { lossless: true });
      const byDocument = (values) => values.map((value, row) => [JSON_DOCUMENTS[row], value]);
      const lances = expected[at].map((value) => (read && value !== null ? read(value) : value));
      expect.soft(byDocument(found), call).toEqual(byDocument(lances));
    }
  }
});

it('filters a table by its JSON, and gives the documents as text', async () => {
  const schema = new Schema([new Field('id', new Int32()), new Field('j', new Utf8(), true, JSON_METADATA)]);
  const rows = range(0, 3000).map((id) => ({ id, j: id % 9 === 0 ? null : `{"n":${id},"tags":["t${id % 3}"]}` }));
  const table = await newTable(rows, { schema });
  const where = "json_get_int(j, 'n') BETWEEN 8 AND 14 AND json_array_contains(j, '$.tags', 't2')";
  expect(await table.scan({ where }).toArray()).toEqual([rows[8], rows[11], rows[14]]);
  expect(await table.scan({ where: `${where} AND j LIKE '%11%'` }).toArray()).toEqual([rows[11]]);
  await table.update({ where, set: { id: "-json_get_int(j, 'n')" } });
  await table.delete({ where: "json_extract(j, '$.n') = '11'" });
  expect(await table.scan({ where: 'id < 0' }).toArray()).toEqual([8, 14].map((id) => ({ ...rows[id], id: -id })));
});

it('compares what json_get gives as JSON, and refuses what it cannot read', () => {
  const fields = [new Field('j', new Utf8(), true, JSON_METADATA), new Field('s', new Utf8(), true)];
  const column = fromValues(['{"a":{"x":1,"y":[]}}', `${'['.repeat(9)}1${']'.repeat(9)}`], fields[1], 0);
  const values = (sql) => toValues(compileExpression(sql, fields).evaluate({ length: 2, columns: [column] }));
  expect(values(`json_get(j, 'a') = '{ "y": [], "x": 1 }'`)).toEqual([true, null]);
  expect(values("json_exists(json_get(coalesce(j, j), 'a'), '$.y[0 to 2]')")).toEqual([false, null]);
  expect(() => values("json_get(s, 'a')")).toThrow(/Expected a JSON column/);
  expect(() => values("json_exists(j, '$.a?(@ > 1)')")).toThrow(/cannot be read from '\?\(@ > 1\)'/);
  expect(() => values(`json_extract(j, '$${'[0,0,0,0]'.repeat(9)}')`)).toThrow(/too many times/);
});
