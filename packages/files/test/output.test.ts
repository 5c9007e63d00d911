import { openFiles } from '@pennon/files';
import { tableFromArrays, tableFromIPC, tableToIPC } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { file, print, read } from './support.js';

async function shown(rows, format, options) {
  return (await print(await openFiles(file('rows.json', JSON.stringify(rows))), format, options)).toString();
}

describe('CSV output', () => {
  it('keeps null and empty text apart, and quotes what needs it', async () => {
    const rows = [{ a: null, b: '', c: 'x,"y"\nz', d: [1, 2], e: ' x' }];
    expect(await shown(rows, 'csv')).toBe('a,b,c,d,e\n,"","x,""y""\nz","[1,2]"," x"\n');
  });

  it.each([
    ['=1+1', "'=1+1"],
    ['+cmd|x', "'+cmd|x"],
    ['-2+3', "'-2+3"],
    ['@SUM(A1)', "'@SUM(A1)"],
    ['＝1', "'＝1"],
    [' =1', "' =1"],
    ['\t1', `"'\t1"`],
    ['a;=1', '"a;=1"'],
    ['-5', '-5'],
  ])('keeps a spreadsheet from running %j, as a name too', async (text, cell) => {
    expect(await shown([{ [text]: text, n: -1.5 }], 'csv')).toBe(`${cell},n\n${cell},-1.5\n`);
  });
});

describe('control characters', () => {
  const rows = [{ 'a\x1b': 'red\x1b[31m\x9b\u202e\x07\r', list: ['\x9b'] }];

  it.each(['table', 'csv', 'jsonl'])('never reach a terminal as %s', async (format) => {
    const text = await shown(rows, format, { terminal: true });
    expect(text).toContain('red\\u001b[31m\\u009b\\u202e\\u0007\\r');
    expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  it('are kept for programs', async () => {
    expect(JSON.parse(await shown(rows, 'jsonl'))).toEqual(rows[0]);
    expect(await shown(rows, 'csv')).toContain('red\x1b[31m');
  });
});

describe('a table for people', () => {
  it('aligns by the width on screen, with numbers to the right', async () => {
    const text = await shown(
      [
        { name: '漢字', n: 5 },
        { name: null, n: 100 },
        { name: 'abcde', n: 1 },
      ],
      'table',
    );
    expect(text.split('\n')).toEqual(['name     n', '-----  ---', '漢字     5', 'NULL   100', 'abcde    1', '']);
  });

  it('cuts long text only on a terminal', async () => {
    const rows = [{ text: 'x'.repeat(200) }];
    expect(await shown(rows, 'table', { terminal: true })).toContain(`\n${'x'.repeat(79)}…\n`);
    expect(await shown(rows, 'table')).toContain(rows[0].text);
  });
});

it.each(['file', 'stream'])('an Arrow %s keeps its types, in and out', async (kind) => {
  const table = tableFromArrays({ small: Uint8Array.of(1, 255), float: Float32Array.of(0.1, -0), word: ['a', 'b'] });
  const source = file('data', tableToIPC(table, kind));
  expect((await read(source)).lines).toEqual([
    '{"small":1,"float":0.1,"word":"a"}',
    '{"small":255,"float":-0,"word":"b"}',
  ]);
  const back = tableFromIPC(await print(await openFiles(source), 'arrow'));
  expect(back.schema.fields.map(String)).toEqual(table.schema.fields.map(String));
  expect(back.toArray().map(String)).toEqual(table.toArray().map(String));
});
