import { gzipSync } from 'node:zlib';
import { loadZstd } from '@pennon/core/internal/arrow';
import { Int32 } from 'apache-arrow';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { file, outcome, print, read, rowsOf } from './support.js';

const { compress } = await loadZstd();
const zip = (files, level = 1) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, typeof content === 'string' ? strToU8(content) : content]),
    ),
    { level },
  );
const failure = async (...args) => (await outcome(...args)).message;

describe('zstd', () => {
  const text = Buffer.from(`n,m\n${Array.from({ length: 30_000 }, (_, n) => `${n},${'x'.repeat(40)}\n`).join('')}`);
  const packed = Buffer.from(compress(text));

  it('is read in one frame or several, larger than what stays in memory', async () => {
    const skippable = Buffer.from('502a4d1801000000ff', 'hex');
    const frames = Buffer.concat([skippable, compress(text.subarray(0, 7)), compress(text.subarray(7))]);
    const { lines } = await read(file('a.csv', text));
    for (const bytes of [packed, frames]) expect((await read(file('a.csv.zst', bytes))).lines).toEqual(lines);
  });

  it('is refused if it is cut short, or swells past the limit', async () => {
    expect(await failure(file('a.zst', packed.subarray(0, -9)))).toContain('a.zst: the zstd data is truncated');
    expect(await failure(file('a.zst', packed), { maxUnpackedSize: '1MiB' })).toContain(
      'unpacks to over 1048576 bytes',
    );
    // A frame that states no size, of blocks that each repeat one byte 131,072 times.
    const bomb = Buffer.from(`28b52ffd0038${'02001061'.repeat(100_000)}03001061`, 'hex');
    expect(await failure(file('a.zst', bomb), { maxUnpackedSize: '4MiB' })).toContain('raise --max-unpacked-size');
    expect(await failure(file('a.zst', Buffer.from('28b52ffd00a003001061', 'hex')))).toContain('window');
  });
});

describe('zip', () => {
  it('is read like a folder, whatever it holds', async () => {
    const arrow = await print(rowsOf({ n: [new Int32(), [3]] }), 'arrow');
    const bytes = zip({
      'out/jahr=2023/ä.csv': 'n\n1\n',
      'out/jahr=2024/b.jsonl.zst': compress(Buffer.from('{"n":2}')),
      'out/jahr=2024/c.arrow.gz': gzipSync(arrow),
      '__MACOSX/out/._a.csv': '\0\0\0',
      'README.txt': 'Hello',
    });
    expect(await read(file('a.zip', bytes))).toMatchObject({
      rows: [2023, 2024, 2024].map((jahr, at) => ({ n: at + 1, jahr })),
      notices: ['a.zip: left out as hidden, empty or no table: README.txt'],
    });
  });

  it('is refused if it is damaged, lies, swells, or holds a table', async () => {
    const stored = Buffer.from(zip({ 'a.csv': 'n\n1\n' }, 0));
    const changed = Buffer.from(stored.toString('latin1').replace('n\n1', 'n\n2'), 'latin1');
    expect(await failure(file('a.zip', changed))).toContain('the checksum of a.csv is wrong');
    expect(await failure(file('a.zip', stored.subarray(0, -4)))).toContain('truncated or damaged');
    const stating = (size) => {
      const bytes = Buffer.from(zip({ 'a.csv': 'n\n'.padEnd(100_000, '1\n') }));
      bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
      return file('a.zip', bytes);
    };
    expect(await failure(stating(2 ** 31))).toContain('unpacks to over 134217728 bytes');
    expect(await failure(stating(10))).toContain('too many bytes');
    expect(await failure(file('a.zip', zip({ 't/_delta_log/0.json': '{}' })))).toContain(
      'a.zip/t is a Delta Lake table',
    );
    const nested = [1, 2, 3].reduce((inner) => zip({ 'b.zip': inner }), stored);
    expect(await failure(file('a.zip', nested))).toContain('is packed over 3 times');
  });
});

describe('a workbook', () => {
  const workbook = (rows, { strings = '', settings = '' } = {}) =>
    file(
      'a.xlsx',
      zip({
        'xl/workbook.xml': `<x:workbook>${settings}<x:sheets><x:sheet name="Data" r:id="a"/></x:sheets></x:workbook>`,
        'xl/_rels/workbook.xml.rels': `<R><L Id="a" Type="/worksheet" Target="/xl/s.xml"/><L Id="b" Type="/sharedStrings" Target="t.xml"/><L Id="c" Type="/styles" Target="u.xml"/></R>`,
        'xl/s.xml': `<x:worksheet>${rows}</x:worksheet>`,
        'xl/t.xml': `<sst><si><t>n</t></si>${strings}</sst>`,
        'xl/u.xml': '<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>',
      }),
    );
  const HEADER = '<row><c t="s"><v>0</v></c></row>';

  it('may count days from 1904, and have runs of text with guides', async () => {
    const dates = workbook(`${HEADER}<row><c s="1"><v>1</v></c></row>`, { settings: '<workbookPr date1904="1"/>' });
    expect((await read(dates)).rows).toEqual([{ n: '1904-01-02' }]);
    const strings = '<si><r><t>東</t></r><r><t>京_x000D_ &amp;</t></r><rPh><t>とうきょう</t></rPh></si>';
    expect((await read(workbook(`${HEADER}<row><c t="s"><v>1</v></c></row>`, { strings }))).rows).toEqual([
      { n: '東京\r &' },
    ]);
  });

  it('tells of numbers that are text with a decimal comma, and converts them if asked', async () => {
    const cells = ['<c><v>1.5</v></c>', '<c r="A3" t="inlineStr"><is><t>1.234,5</t></is></c>'];
    const sheet = workbook(HEADER + cells.map((cell) => `<row>${cell}</row>`).join(''));
    expect((await read(sheet)).notices.join()).toContain('A3 has a number with a comma as text');
    expect((await read(sheet, { decimal: ',', type: { n: 'float64' } })).rows).toEqual([{ n: 1.5 }, { n: 1234.5 }]);
  });

  it('is refused if it is damaged or swells', async () => {
    expect(await failure(workbook(`${HEADER}<row><c t="s"><v>9</v></c></row>`))).toContain('damaged');
    expect(await failure(workbook(`${HEADER}<row><c><v>&a;</v></c></row>`))).toContain('damaged');
    const corner = workbook(`${HEADER}<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`);
    expect(await failure(corner, { maxUnpackedSize: '2MiB' })).toContain('unpacks to over');
    expect(await failure(file('a.ods', zip({ mimetype: 'ods', 'content.xml': '<a/>' })))).toContain('OpenDocument');
    expect(await failure(file('a.csv', 'n\n1\n'), { sheet: 'Data' })).toContain('--sheet is for xlsx files');
  });
});
