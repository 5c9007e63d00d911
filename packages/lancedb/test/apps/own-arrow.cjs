// Given the application's own modules, loaded in either way.
const assert = require('node:assert/strict');

module.exports = async function useOwnArrow(arrow, lancedb, core) {
  const { Field, Schema } = arrow;
  const schema = new Schema([
    new Field('id', new arrow.Int32(), true),
    new Field('at', new arrow.TimestampMillisecond(), true),
    new Field('kind', new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), true),
    new Field('vector', new arrow.FixedSizeList(2, new Field('item', new arrow.Float32(), true)), true),
  ]);
  const rows = [1, 2, 3].map((id) => ({ id, at: id * 1e11, kind: `kind ${id % 2}`, vector: [id, 0.5] }));
  const throughIpc = (table) => JSON.parse(JSON.stringify(arrow.tableFromIPC(arrow.tableToIPC(table)).toArray()));

  const made = lancedb.makeArrowTable(rows, { schema });
  assert.deepEqual(throughIpc(made), rows);
  const input = arrow.tableFromIPC(arrow.tableToIPC(made));
  const result = await (await (await lancedb.connect('memory://')).createTable('t', input)).toArrow();
  assert.ok(result instanceof arrow.Table && result.schema.fields[3].type instanceof arrow.FixedSizeList);
  assert.deepEqual(throughIpc(result), rows);

  const catalog = await core.openCatalog({ impl: 'dir', root: 'memory://' });
  const table = await catalog.createTable('t', input);
  assert.deepEqual(throughIpc(await table.scan().toArrow()), rows);
  for await (const batch of table.scan()) assert.deepEqual(throughIpc(new arrow.Table(batch)), rows);
  await catalog.close();
};
