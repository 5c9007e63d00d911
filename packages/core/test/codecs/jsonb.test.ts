import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Field, LargeBinary, Schema, Utf8, Vector, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { jsonbToText, textToJsonb } from '../../src/arrow/jsonb.js';
import { lanceRead, lanceWrite } from '../support/lancedb.js';

const encode = (...texts) => textToJsonb(vectorFromArray(texts, new Utf8()).data[0], { column: 'doc', firstRow: 10 });
const decode = (data) => [...new Vector([jsonbToText(data)])];
const stored = (bytes) => vectorFromArray([bytes], new LargeBinary()).data[0];

const SAMPLES = [
  ...'null true 0 -0 -0.0 1.0 1e2 1e15 1e16 1e-5 1e-6 5e-324 255 256 -128 -129 0.10000000000000001'.split(' '),
  '[4294967296, 18446744073709551615, -9223372036854775808]',
  '"a\\u0001\\u007f\\/\\u00e9\\ud83d\\ude00\\b"',
  ' { "b": 1, "aa": [], "a": [false, {}], "😀": 1, "\uffff": 2 } ',
  '',
  null,
  ...fc.sample(fc.json({ stringUnit: 'grapheme' }), { seed: 1, numRuns: 500 }),
];

async function throughLance(extension, data) {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const field = new Field('doc', data.type, true, new Map([['ARROW:extension:name', extension]]));
  await lanceWrite(join(folder, 't.lance'), new Schema([field]), [{ length: data.length, columns: [data] }]);
  return [...(await lanceRead(join(folder, 't.lance'))).getChild('doc')];
}

test('we read and write what Lance makes of the same text', async () => {
  const expected = await throughLance('arrow.json', vectorFromArray(SAMPLES, new Utf8()).data[0]);
  expect(decode(encode(...SAMPLES))).toEqual(expected);
  expect(await throughLance('lance.json', encode(...SAMPLES))).toEqual(expected);
});

test('numbers beyond a double keep every digit, and Lance reads them as doubles', async () => {
  const numbers = [
    '18446744073709551616',
    '-123456789012345678901234567890',
    '0.123456789012345678',
    `1${'7'.repeat(70)}.5`,
  ];
  expect(decode(encode(...numbers))).toEqual(numbers);
  const rounded = await throughLance('lance.json', encode(...numbers));
  for (const [i, number] of numbers.entries()) expect(Number(rounded[i]) / Number(number)).toBeCloseTo(1, 14);
});

test.each([
  ['{"a":1,}', /expected a key in double quotes at byte 7/],
  ['[1 2]', /expected ',' or ']'/],
  ['01', /expected the end/],
  ['NaN', /expected a value/],
  ['"open\\', /expected a closing quote/],
  ['"\\x"', /bad escape/],
  ['"\\ud800"', /half of a surrogate pair/],
  ['{"é":1,"\\u00e9":2}', /key 'é' twice/],
  ['1e999', /fits neither/],
  ['1e-999', /fits neither/],
  ['['.repeat(100_000), /nested over 512 deep/],
])('bad text %# is refused by column and row', (text, reason) => {
  expect(() => encode('1', text)).toThrow(reason);
  expect(() => encode('1', text)).toThrow(/^Column 'doc', row 11: /);
});

test('damaged JSONB gives valid JSON or a clear error', () => {
  const { values } = encode('{"a":[1,-2.5,"é",null,{"b":123456789012345678901}],"c":true}');
  const damaged = [...values.keys()].flatMap((at) => [
    values.slice(0, at),
    ...[0, 0x50, 0xff].map((byte) => values.with(at, byte)),
  ]);
  for (const bytes of damaged) {
    try {
      JSON.parse(decode(stored(bytes))[0]);
    } catch (error) {
      expect(error).toMatchObject({ code: 'CorruptData' });
    }
  }
});

test('JSONB that nests without end is refused', () => {
  const bytes = Buffer.alloc(8 * 50_000);
  for (let at = 0; at < bytes.length; at += 8)
    bytes.writeBigUInt64BE(0x80000001_50000000n + BigInt(bytes.length - at - 8), at);
  expect(() => decode(stored(bytes))).toThrow(/nested over 512 deep/);
});
