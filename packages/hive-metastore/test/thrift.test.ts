import { isPennonError } from '@pennon/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as api from '../src/api.js';
import { bool, i32, list, struct, text, textMap } from '../src/thrift/codecs.js';
import { messageMeasure, method } from '../src/thrift/messages.js';

const RUNS = Number(process.env.PENNON_FUZZ_RUNS ?? 3000);
const SEQUENCE = 7;

/** A reply is laid out as a call is, but for its type. */
function reply(name, fields, values, type = 2) {
  const message = method(name, { args: fields, throws: [] }).encode(values, SEQUENCE);
  message[3] = type;
  return message;
}

const laterTable = struct({
  name: [1, text],
  database: [2, text],
  storage: [7, struct({ location: [2, text], columns: [1, list(struct({ name: [1, text] }))], skewed: [12, bool] })],
  parameters: [9, textMap],
  future: [99, struct({ grants: [1, list(textMap)], id: [2, i32] })],
});
const TABLE = {
  name: 't',
  database: 'db',
  storage: { location: 'file:/é', columns: [{ name: 'a' }, { name: 'b' }], skewed: true },
  parameters: JSON.parse('{"table_type":"lance","__proto__":"kept"}'),
  future: { grants: [{ alice: 'all' }], id: -1 },
};
const exception = struct({ message: [1, text], type: [2, i32] });
const SAMPLES = [
  [api.getTable, reply('get_table', { result: [0, laterTable] }, { result: TABLE })],
  [api.getTables, reply('get_table_objects_by_name', { result: [0, list(laterTable)] }, { result: [TABLE, TABLE] })],
  [api.getAllTables, reply('get_all_tables', { result: [0, list(text)] }, { result: ['a', '', 'c'] })],
  [api.getDatabase, reply('get_database', { thrown: [1, exception] }, { thrown: { message: 'db' } })],
  [api.dropTable, reply('drop_table', { message: [1, text], type: [2, i32] }, { message: 'no', type: 1 }, 3)],
];

it('sends back the fields of a table that it does not define, at any depth', () => {
  const table = api.getTable.decode(SAMPLES[0][1], SEQUENCE);
  const request = api.alterTable.encode({ table: { ...table, name: 'renamed' } }, SEQUENCE);
  request[3] = 2;
  request.writeInt16BE(0, 12 + api.alterTable.name.length + 1);
  const seen = method(api.alterTable.name, { args: {}, returns: laterTable, throws: [] }).decode(request, SEQUENCE);
  expect(JSON.parse(JSON.stringify(seen))).toEqual({ ...TABLE, name: 'renamed' });
  expect(Object.keys(seen.parameters)).toContain('__proto__');
});

it('finds the end of a message that arrives a byte at a time', () => {
  for (const [, message] of SAMPLES) {
    const measure = messageMeasure();
    const lengths = Array.from(message, (_, at) => measure(message.subarray(0, at + 1)));
    expect(lengths).toEqual([...Array(message.length - 1).fill(undefined), message.length]);
  }
});

const header = SAMPLES[2][1].subarray(0, 12 + 'get_all_tables'.length);

it.each([
  ['a list that claims two billion members', '0f00000b7fffffff', /claims a size/],
  ['a negative length', '0f00000b00000001ffffffff', /claims a size/],
  ['members of no type', '0f00000000100000', /unknown type/],
  ['endless nesting', '0c0001'.repeat(10_000), /nests too deeply/],
  ['a result of another type', '0800000000000100', /where one of type 15/],
  ['no result', '00', /no result/],
  ['an exception that it does not know', '0c00090000', /does not know/],
])('refuses %s', (_, body, message) => {
  expect(() => api.getAllTables.decode(Buffer.concat([header, Buffer.from(body, 'hex')]), SEQUENCE)).toThrow(message);
});

it('refuses the answer to another call', () => {
  expect(() => api.getAllTables.decode(SAMPLES[2][1], SEQUENCE + 1)).toThrow('another call');
  expect(() => api.getDatabases.decode(SAMPLES[2][1], SEQUENCE)).toThrow('another call');
});

it('gives a result or a PennonError for any damaged reply', () => {
  const bytes = fc.array(fc.oneof(fc.nat(16), fc.constantFrom(0x7f, 0x80, 0xff), fc.nat(255)), { maxLength: 4 });
  const edit = fc.record({ at: fc.nat(), bytes, cut: fc.option(fc.nat(8), { nil: undefined }) });
  const outcomes = new Set();
  const property = fc.property(
    fc.constantFrom(...SAMPLES),
    fc.array(edit, { maxLength: 3 }),
    ([call, sample], edits) => {
      const damaged = [...sample];
      for (const { at, bytes, cut } of edits) damaged.splice(at % sample.length, cut ?? bytes.length, ...bytes);
      try {
        // Nothing that is decoded can be much larger than its bytes.
        expect(JSON.stringify(call.decode(Buffer.from(damaged), SEQUENCE) ?? '').length).toBeLessThan(
          10 * sample.length,
        );
        outcomes.add('result');
      } catch (error) {
        if (!isPennonError(error)) throw error;
        outcomes.add(error.code);
      }
    },
  );
  fc.assert(property, { seed: 5, numRuns: RUNS, interruptAfterTimeLimit: 100_000, markInterruptAsFailure: true });
  expect(outcomes).toEqual(new Set(['result', 'Io', 'Internal', 'Unsupported']));
});
