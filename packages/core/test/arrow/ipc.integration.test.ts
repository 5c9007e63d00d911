import { runPython } from '@pennon/test-infra';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeIpc, encodeIpc, readIpc } from '../../src/arrow/ipc.js';
import { toRows } from '../../src/arrow/to-rows.js';
import { tableArbitrary } from '../support/arbitraries.js';
import { adopted, collect, expectRows } from './support.js';

const decode = (base64: string) => decodeIpc(Buffer.from(base64, 'base64'));

it('pyarrow validates what we write, and we read what it writes back', async () => {
  const tables = fc.sample(tableArbitrary('2.2', 3), { seed: 7, numRuns: 42 });
  const cases = tables.map((table, i) => {
    const format = i % 2 === 0 ? 'stream' : 'file';
    const bytes = Buffer.from(encodeIpc(table.schema, adopted(table), format)).toString('base64');
    return { format, bytes, codec: [null, 'lz4', 'zstd'][i % 3] };
  });
  const results = await runPython<string[]>(
    `
    import base64
    result = []
    for case in input:
        is_file = case["format"] == "file"
        table = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(base64.b64decode(case["bytes"])).read_all()
        table.validate(full=True)
        sink = pa.BufferOutputStream()
        options = pa.ipc.IpcWriteOptions(compression=case["codec"])
        with (pa.ipc.new_file if is_file else pa.ipc.new_stream)(sink, table.schema, options=options) as writer:
            writer.write_table(table, max_chunksize=999)
        result.append(base64.b64encode(sink.getvalue()).decode())
    `,
    cases,
  );
  for (const [i, table] of tables.entries()) {
    const { schema, batches } = await readIpc([Buffer.from(results[i], 'base64')]);
    expectRows(schema, await collect(batches), table);
  }
});

it('reads views, narrow decimals, dictionary deltas and the old framing, and refuses the rest by column', async () => {
  const streams = await runPython<Record<string, string>>(`
    import base64, decimal
    def stream(*arrays, **options):
        sink = pa.BufferOutputStream()
        batches = [pa.record_batch({"x": array}) for array in arrays]
        with pa.ipc.new_stream(sink, batches[0].schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            for batch in batches:
                writer.write_batch(batch)
        return base64.b64encode(sink.getvalue()).decode()
    def coded(indices, values):
        return pa.DictionaryArray.from_arrays(pa.array(indices, pa.int8()), values)
    result = {
        "views": stream(pa.array([["short", None, "longer than twelve bytes"]], pa.list_(pa.string_view()))),
        "decimal": stream(pa.array([decimal.Decimal("-1.50"), None], pa.decimal32(5, 2))),
        "deltas": stream(coded([0], ["a"]), coded([1, 0], ["a", "b"]), emit_dictionary_deltas=True),
        "legacy": stream(pa.array([1.5]), use_legacy_format=True),
        "run_end_encoded": stream(pa.RunEndEncodedArray.from_arrays([2], ["a"])),
        "list_view": stream(pa.array([[1]], pa.list_view(pa.int8()))),
        "interval": stream(pa.array([(1, 2, 3)], pa.month_day_nano_interval())),
    }
  `);
  const valuesOf = async (name: string) => {
    const { schema, batches } = await decode(streams[name]);
    return batches.flatMap((batch) => toRows(schema.fields, batch)).map(({ x }) => x);
  };
  expect(await valuesOf('views')).toEqual([['short', null, 'longer than twelve bytes']]);
  expect(await valuesOf('decimal')).toEqual(['-1.50', null]);
  expect(await valuesOf('deltas')).toEqual(['a', 'b', 'a']);
  expect(await valuesOf('legacy')).toEqual([1.5]);
  for (const name of ['run_end_encoded', 'list_view', 'interval']) {
    await expect(valuesOf(name)).rejects.toThrow(`Column 'x' has the type ${name}`);
  }
});
