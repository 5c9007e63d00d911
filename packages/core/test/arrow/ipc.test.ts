import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeIpc, encodeIpc, readIpc, streamIpc } from '../../src/arrow/ipc.js';
import { toRows } from '../../src/arrow/to-rows.js';
import { tableArbitrary } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { adopted, collect, column, expectRows, field, read, streamOf } from './support.js';

const FORMATS = ['stream', 'file'] as const;

/** Hands out one buffer again and again, as a file reader may. */
async function* chunksOf(bytes: Uint8Array, size: number) {
  const chunk = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) {
    const part = bytes.subarray(at, at + size);
    chunk.set(part);
    yield chunk.subarray(0, part.length);
  }
}

async function readChunks(bytes: Uint8Array, size = 7) {
  const { schema, batches } = await readIpc(chunksOf(bytes, size));
  return { schema, batches: await collect(batches) };
}

const rowsOf = ({ schema, batches }: Awaited<ReturnType<typeof decodeIpc>>) =>
  batches.flatMap((batch) => toRows(schema.fields, batch));

const dictionary = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
const schema = new arrow.Schema([field('d', dictionary)], new Map([['origin', 'test']]));
const batches = [['a', null], ['b']].map((values) => ({
  length: values.length,
  columns: [column(dictionary, values)],
}));
const rows = [{ d: 'a' }, { d: null }, { d: 'b' }];

it('reads back any table, whole or in chunks', async () => {
  const property = fc.asyncProperty(
    tableArbitrary('2.2', 3),
    fc.constantFrom(...FORMATS),
    fc.boolean(),
    async (table, format, whole) => {
      const bytes = encodeIpc(table.schema, adopted(table), format);
      const decoded = await (whole ? decodeIpc(bytes) : readChunks(bytes, 4099));
      expectRows(decoded.schema, decoded.batches, table);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 15 });
});

describe.each(FORMATS)('the %s format', (format) => {
  const bytes = encodeIpc(schema, batches, format);

  it('is read by apache-arrow when the dictionary changes between batches', () => {
    const table = arrow.tableFromIPC(bytes);
    expect(table.toArray().map((row) => row.toJSON())).toEqual(rows);
    expect(table.schema.metadata).toEqual(schema.metadata);
  });

  it('is read as apache-arrow writes it', async () => {
    const written = arrow.tableToIPC(arrow.tableFromJSON(rows), format);
    expect(rowsOf(await decodeIpc(written))).toEqual(rows);
    expect(rowsOf(await readChunks(written))).toEqual(rows);
  });

  it('keeps a schema with no rows, and rows with no columns', async () => {
    expect((await readChunks(encodeIpc(schema, [], format))).schema.names).toEqual(['d']);
    expect(rowsOf(await decodeIpc(encodeIpc(new arrow.Schema([]), [{ length: 2, columns: [] }], format)))).toEqual([
      {},
      {},
    ]);
  });

  it('is refused when cut short at any byte', async () => {
    for (let end = 0; end < bytes.length; end++) {
      await expect(decodeIpc(bytes.subarray(0, end))).rejects.toMatchObject({ code: 'CorruptData' });
      await expect(readChunks(bytes.subarray(0, end), 100)).rejects.toMatchObject({ code: 'CorruptData' });
    }
  });

  it('gives rows or a clear error when bytes are damaged', async () => {
    const nested = await read([{ s: { t: 'é', d: new Date(0) }, l: [[1], null], m: new Map([['k', true]]) }, {}]);
    const sources = [bytes, encodeIpc(nested.schema, nested.batches, format)];
    const random = new Random(6);
    const outcomes = new Set<string>();
    for (let run = 0; run < 600; run++) {
      const damaged = random.pick(sources).slice();
      damaged[random.below(damaged.length)] = random.pick([0, 1, 0x7f, 0xff, random.below(256)]);
      const reading = run % 2 === 0 ? decodeIpc(damaged) : readChunks(damaged, 4096);
      outcomes.add(
        await reading.then(rowsOf).then(
          () => 'rows',
          (error) => error.code ?? error.stack,
        ),
      );
    }
    expect(['rows', 'CorruptData', 'Unsupported', 'ResourceExhausted']).toEqual(expect.arrayContaining([...outcomes]));
  });
});

it('streams the same bytes as it encodes at once', async () => {
  const large = await read([{ b: new Uint8Array(300_000).fill(7) }, { b: null }], { batchSize: 1 });
  for (const each of [large, { schema, batches }, { schema, batches: [] }]) {
    const streamed = Buffer.concat(await collect(streamIpc(each.schema, streamOf(each.batches))));
    expect(streamed.equals(encodeIpc(each.schema, each.batches, 'stream'))).toBe(true);
  }
});

it('refuses a second stream after the first, and text', async () => {
  const bytes = encodeIpc(schema, batches, 'stream');
  await expect(decodeIpc(Buffer.concat([bytes, bytes]))).rejects.toThrow('More data follows');
  await expect(decodeIpc(Buffer.from('id,name\n1,Ada\n'))).rejects.toThrow('Cannot read the Arrow data');
});

it('reads no further than it must, closes its source, and lets its error through', async () => {
  const bytes = encodeIpc(schema, Array(50).fill(batches).flat(), 'stream');
  const failure = new Error('disk');
  const source = { sent: 0, isClosed: false };
  async function* failing() {
    try {
      for (; source.sent < 4000; source.sent += 100) yield bytes.subarray(source.sent, source.sent + 100);
      throw failure;
    } finally {
      source.isClosed = true;
    }
  }
  for await (const _ of (await readIpc(failing())).batches) break;
  expect([source.sent < 1000, source.isClosed]).toEqual([true, true]);
  source.sent = 0;
  await expect(collect((await readIpc(failing())).batches)).rejects.toBe(failure);
});
