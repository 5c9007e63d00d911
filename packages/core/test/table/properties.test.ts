import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bytesIn, failure, fragmentSizes, newTable, range, rowsFrom, rowsIn } from './support.js';

const STABLE = { enable_stable_row_ids: 'true' };
const ZSTD = { 'text.lance.compression': 'zstd' };

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.splice(0).map(([message]) => message);
}

const isStable = async (table) => (await table.describe()).stableRowIds;

/** The compression of each field that has one, by its path. */
async function compressionsOf(table) {
  const visit = ({ name, metadata, type }, parent) => [
    [parent + name, metadata.get('lance-encoding:compression')],
    ...(type.children ?? []).flatMap((child) => visit(child, `${parent}${name}.`)),
  ];
  const { fields } = await table.schema();
  return Object.fromEntries(fields.flatMap((field) => visit(field, '')).filter(([, value]) => value));
}

describe('stable row ids', () => {
  it('come from the call, the properties or the catalog, in that order', async () => {
    const rows = rowsFrom(0, 2);
    const off = { enable_stable_row_ids: 'false' };
    const tables = [
      await newTable(rows),
      await newTable(rows, {}, STABLE),
      await newTable(rows, { properties: off }, STABLE),
      await newTable(rows, { properties: STABLE }),
      await newTable(rows, { enableStableRowIds: true }),
    ];
    expect(await Promise.all(tables.map(isStable))).toEqual([false, true, false, true, true]);
  });

  it('are turned on by an overwrite that asks, and then stay on', async () => {
    const said = warnings();
    const table = await newTable(rowsFrom(0, 2));
    await table.setProperties(STABLE);
    await table.append(rowsFrom(2, 3), { enableStableRowIds: true, fileFormatVersion: '2.0' });
    await table.overwrite(rowsFrom(0, 2));
    expect(await isStable(table)).toBe(false);
    expect(said()).toEqual([
      expect.stringMatching(/property 'enable_stable_row_ids' .* creates or replaces/),
      expect.stringMatching(/option 'enable_stable_row_ids' .* creates or replaces/),
      expect.stringMatching(/option 'file_format_version' .* keeps format 2.2/),
    ]);

    await table.overwrite(rowsFrom(0, 2), { properties: STABLE });
    await table.overwrite(rowsFrom(0, 2), { properties: { enable_stable_row_ids: 'false' } });
    expect(await rowsIn(table, { columns: ['_rowid'] })).toEqual([{ _rowid: 2n }, { _rowid: 3n }]);
    expect(said()).toEqual([expect.stringContaining('cannot be turned off')]);
  });
});

describe('encodings', () => {
  const nested = [{ text: 'a', event: { kind: 'b', tags: ['c'] }, notes: new Map([['d', 'e']]) }];

  it('reach nested fields in both spellings, the innermost key winning', async () => {
    const properties = {
      'lance.compression.column.event.tags.element': 'lz4',
      'EVENT.lance.compression': 'ZSTD',
      'notes.value.lance.compression': 'fsst',
    };
    const table = await newTable(nested, { properties });
    expect(await compressionsOf(table)).toEqual({
      event: 'zstd',
      'event.kind': 'zstd',
      'event.tags': 'zstd',
      'event.tags.item': 'lz4',
      'notes.entries.value': 'fsst',
    });
    await table.append(nested);
    expect(await rowsIn(table)).toEqual([...nested, ...nested]);

    await table.setProperties({ 'EVENT.lance.compression': null });
    await table.alterColumn('event.tags', { name: 'labels' });
    await table.dropColumns(['notes']);
    expect(await compressionsOf(table)).toEqual({ 'event.labels.item': 'lz4' });
    expect((await table.describe()).properties).toEqual({ 'lance.compression.column.event.labels.element': 'lz4' });
  });

  it('act on later files when they are set later', async () => {
    const rows = range(0, 500).map((id) => ({ id, text: `${id} ${'the same words '.repeat(2)}` }));
    const table = await newTable(rows);
    const plain = bytesIn(`${table.location}/data`);
    await table.setProperties(ZSTD);
    await table.append(rows);
    expect(bytesIn(`${table.location}/data`) - plain).toBeLessThan(plain / 3);
    expect(await rowsIn(table)).toEqual([...rows, ...rows]);
  });

  it('outlive an overwrite, and wait for a column that is added later', async () => {
    const said = warnings();
    const table = await newTable(rowsFrom(0, 2), { properties: { ...ZSTD, 'later.lance.compression': 'lz4' } });
    await table.setProperties({ 'vector.arrow.fixed-size-list.size': '2' });
    expect(said()).toEqual([expect.stringContaining("no column 'later'")]);
    await table.overwrite([{ text: 'a', other: 1 }]);
    await table.addColumns({
      compute: () => [{ later: 'b', given: 'c', vector: [1.5, 2] }],
      properties: { 'given.lance.compression': 'none' },
    });
    expect(await compressionsOf(table)).toEqual({ text: 'zstd', later: 'lz4', given: 'none' });
    expect((await table.schema()).fields.at(-1).type.listSize).toBe(2);
    expect(said()).toEqual([]);
  });

  it.each([
    ['text.lance.compression', 'gzip'],
    ['lance.compression-level.column.text', 'high'],
    ['id.lance.rle-threshold', '1.5'],
    ['enable_stable_row_ids', 'yes'],
  ])('refuses %s = %s by its key', async (key, value) => {
    const refusal = failure('InvalidInput', new RegExp(`${key} must be`));
    await expect(newTable(rowsFrom(0, 1), { properties: { [key]: value } })).rejects.toMatchObject(refusal);
  });
});

describe('a property that does nothing', () => {
  const rows = [{ id: 1, text: 'a', event: { kind: 'b' }, wide: new Float32Array(64) }];

  it.each([
    ['enable_stable_rowids', 'true', "did you mean 'enable_stable_row_ids'?"],
    ['stable_row_ids', 'true', "did you mean 'enable_stable_row_ids'?"],
    ['maxRowsPerFile', '5', "did you mean 'max_rows_per_file'?"],
    ['lance.batch_size', '5', "did you mean 'batch_size'?"],
    ['lance.auto_cleanup.intervall', '5', "did you mean 'lance.auto_cleanup.interval'?"],
    ['text.lance.compresion', 'zstd', "did you mean 'text.lance.compression'?"],
    ['text.lance.compression_level', '3', "did you mean 'text.lance.compression-level'?"],
    ['text.compression', 'zstd', "did you mean 'text.lance.compression'?"],
    ['text.lance-encoding:compression', 'zstd', "did you mean 'text.lance.compression'?"],
    ['lance.compression', 'zstd', "did you mean 'COL.lance.compression'?"],
    ['lance.compresion.column.text', 'zstd', "did you mean 'text.lance.compression'?"],
    ['wide.arrow.fixed_size_list.size', '64', "did you mean 'wide.arrow.fixed-size-list.size'?"],
    ['txet.lance.compression', 'zstd', "there is no column 'txet'; did you mean 'text'?"],
    ['event.knd.lance.compression', 'zstd', "did you mean 'event.kind'?"],
    ['text.lance.minichunk-size', '8192', 'Pennon does not support it'],
    ['text.lance.compression-level', '3', "only the compression 'zstd' has levels"],
    ['id.lance.bss', 'on', "it needs the compression 'zstd' or 'lz4'"],
    ['id.lance.compression', 'fsst', "'fsst' is for strings and binaries"],
    ['wide.lance.compression', 'zstd', "only with the structural encoding 'miniblock'"],
  ])('is named in a warning: %s', async (key, value, reason) => {
    const said = warnings();
    const table = await newTable(rows, { properties: { [key]: value } });
    expect(said()).toEqual([expect.stringContaining(reason)]);
    expect((await table.describe()).properties).toEqual({ [key]: value });
  });

  it('is named when the format has no such encoding', async () => {
    const said = warnings();
    await newTable(rowsFrom(0, 1), { properties: { ...ZSTD, file_format_version: 'LEGACY' } });
    await newTable(rowsFrom(0, 1), {
      properties: { ...ZSTD, 'id.lance.compression': 'lz4' },
      fileFormatVersion: '2.0',
    });
    expect(said()).toEqual([expect.stringContaining('format LEGACY'), expect.stringMatching(/'id.lance.*format 2.0/)]);
  });

  it("is silent if it is the user's own", async () => {
    const said = warnings();
    const keys = 'owner comment version interval format text.encoding text.description app.batch_size lance.source';
    await newTable(rows, { properties: Object.fromEntries(keys.split(' ').map((key) => [key, '1'])) });
    expect(said()).toEqual([]);
  });
});

it('keeps the two spellings of a setting in agreement', async () => {
  const table = await newTable(rowsFrom(0, 2), { properties: { max_row_per_file: '1' } });
  await table.overwrite(rowsFrom(0, 4), { properties: { max_rows_per_file: '2' } });
  await table.setProperties({ max_row_per_file: '3' });
  await table.append(rowsFrom(4, 8));
  await table.setProperties({ max_rows_per_file: null });
  await table.append(rowsFrom(8, 13));
  expect(await fragmentSizes(table)).toEqual([2, 2, 3, 1, 5]);
});
