import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { csv, file, json, read } from './support.js';

const HEADER = ['id', 'customer', 'price', 'ordered', 'paid', 'zip'];
const CELLS = [
  ['1', 'Zoë Müller', '1234.5', '2024-03-15', 'true', '01067'],
  ['2', 'Smith, "J"', '19.99', '2024-01-02', 'false', '10115'],
  ['3', 'Renée', '-0.5', '2023-12-31', 'true', '80331'],
  ['4', 'Åsa', '', '2024-02-29', 'false', '04109'],
];
const ROWS = CELLS.map(([id, customer, price, ordered, paid, zip]) => ({
  id: Number(id),
  customer,
  price: price === '' ? null : Number(price),
  ordered,
  paid: paid === 'true',
  zip,
}));
const TYPES = { id: 'int64', customer: 'string', price: 'float64', ordered: 'date32', paid: 'bool', zip: 'string' };

function save({ delimiter = ',', end = '\n', cell = (text, _column) => text, quoteAll = false } = {}) {
  const quote = (text) => (quoteAll || /[,;"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const rows = [HEADER, ...CELLS.map((row) => row.map((text, at) => text && cell(text, HEADER[at])))];
  return rows.map((row) => row.map(quote).join(delimiter) + end).join('');
}

const inColumn = (name, change, rest) =>
  save({ ...rest, cell: (text, column) => (column === name ? change(text) : text) });
const dates = (pattern) => inColumn('ordered', (text) => text.replace(/(\d+)-(\d+)-(\d+)/, pattern));
const localDates = (locale, month) =>
  inColumn('ordered', (text) =>
    new Date(text).toLocaleDateString(locale, { timeZone: 'UTC', day: 'numeric', month, year: 'numeric' }),
  );
const CLEAN = save();

const ENCODINGS = {
  'with a byte order mark': (text) => `\uFEFF${text}`,
  'in UTF-16': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'in big-endian UTF-16': (text) => iconv.encode(text, 'utf-16be', { addBOM: true }),
  'in UTF-16 without a mark': (text) => iconv.encode(text, 'utf-16le'),
  'in UTF-32': (text) => iconv.encode(text, 'utf-32le', { addBOM: true }),
  'in Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'without a last line end': (text) => text.trimEnd(),
  'with empty lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
  gzipped: (text) => gzipSync(text),
};

describe.each([
  ['in.csv', CLEAN],
  ['in.tsv', save({ delimiter: '\t' })],
  ['in.json', `${JSON.stringify(ROWS, null, 2)}\n`],
  ['in.jsonl', ROWS.map((row) => `${JSON.stringify(row)}\n`).join('')],
])('%s gives the same table', (name, text) => {
  it.each(Object.entries({ 'as it is': (same) => same, ...ENCODINGS }))('%s', async (_, encode) => {
    expect(await read(file(name, encode(text)))).toMatchObject({ types: TYPES, rows: ROWS });
  });

  it('under a name that says nothing', async () => {
    expect((await read(file('download', text))).rows).toEqual(ROWS);
  });
});

describe('a CSV file gives the same table', () => {
  it.each(
    Object.entries({
      'with semicolons and decimal commas': inColumn('price', (text) => text.replace('.', ','), { delimiter: ';' }),
      'with pipes': save({ delimiter: '|' }),
      "with Excel's sep= line": `sep=;\n${save({ delimiter: ';' })}`,
      'with every cell in quotes': save({ quoteAll: true }),
      'with spaces after the commas': save({ delimiter: ', ' }),
      'with an empty last column': save({ end: ',\n' }),
      'with rows of empty cells': `${CLEAN},,,,,\n,,,,,\n`,
      'with mixed line ends': CLEAN.replace('\n', '\r\n'),
      'below a title': `Orders 2024\n\n${CLEAN}`,
      'below a title that is padded with cells': `Orders,,,,,\nExported by Ann,,,,,\n${CLEAN}`,
      'below a comment': `# exported today\n${CLEAN}`,
      'with its header again': CLEAN.replace('\n3,', `\n${HEADER}\n3,`),
      'with thousands marks': CLEAN.replace('1234.5', '"1,234.50"'),
      'with a bracketed minus': CLEAN.replace('-0.5', '(0.5)'),
      'with n/a for a number': CLEAN.replace('Åsa,', 'Åsa,n/a'),
      'with TRUE and FALSE': inColumn('paid', (text) => text.toUpperCase()),
      'with yes and no': inColumn('paid', (text) => (text === 'true' ? 'Yes' : 'No')),
      'with American dates': dates('$2/$3/$1'),
      'with British dates': dates('$3/$2/$1'),
      'with German dates': dates('$3.$2.$1'),
      'with Japanese dates': dates('$1/$2/$3'),
      'with short month names': localDates('en-GB', 'short'),
      'with long month names': localDates('en-US', 'long'),
    }),
  )('%s', async (_, content) => {
    const { types, rows } = await csv(content);
    expect({ types, rows }).toEqual({ types: TYPES, rows: ROWS });
  });
});

describe('what is ambiguous is refused with the flag that settles it', () => {
  const cyrillic = iconv.encode('city\nМосква\n', 'windows-1251');
  it.each([
    ['d\n01/02/2024\n', /line 2, column 'd'.*--date-order/, { dateOrder: 'mdy' }, [{ d: '2024-01-02' }]],
    ['d\n13/02/24\n', /two-digit year.*--date-order/, { dateOrder: 'dmy' }, [{ d: '2024-02-13' }]],
    ['a;n\nx;1.234\n', /'1.234' is ambiguous.*--decimal/, { decimal: ',' }, [{ a: 'x', n: 1234 }]],
    ['a;n\nx;1,234\n', /'1,234' is ambiguous.*--decimal/, { decimal: ',' }, [{ a: 'x', n: 1.234 }]],
    [cyrillic, /--encoding windows-1251 \('Москва'\)/, { encoding: 'windows-1251' }, [{ city: 'Москва' }]],
    ['5,x\n7,y\n9,z\n', /line 1.*--header-line 0/, { headerLine: 0 }, [5, 7, 9].map((column_1) => ({ column_1 }))],
    ['a,w\n,kg\nx,1\ny,2\nz,3\n', /row of units.*--data-line 3/, { dataLine: 3 }, [{ w: 1 }, { w: 2 }, { w: 3 }]],
    ['a,n\nx,1\nTotal,1\n', /line 3.*--skip-footer 1/, { skipFooter: 1 }, [{ a: 'x', n: 1 }]],
    ['a,b\nx,1\ny\n', /line 3, column 'b'.*--pad-rows/, { padRows: true }, [{ b: 1 }, { a: 'y', b: null }]],
    ['a,b\n"5" disk,1\n', /line 2, column 1.*--quote none/, { quote: 'none' }, [{ a: '"5" disk', b: 1 }]],
    ['{"a":[{"x":1}],"b":[{"y":2}]}', /--records a or --records b/, { records: 'b' }, [{ y: 2 }]],
  ])('%s', async (content, message, options, rows) => {
    await expect(csv(content)).rejects.toThrow(message);
    expect((await csv(content, options)).rows).toMatchObject(rows);
  });
});

describe('the other options', () => {
  it.each([
    ['a:b\n1:2\n', { delimiter: ':' }, [{ a: 1, b: 2 }]],
    ["a,b\n'x,y',2\n", { quote: "'" }, [{ a: 'x,y', b: 2 }]],
    ['p,q\na,b\nx,y\n', { headerLine: 2 }, [{ a: 'x', b: 'y' }]],
    [
      'a,b\nNA,-999\nx,1\n',
      { null: ['NA', '-999'] },
      [
        { a: null, b: null },
        { a: 'x', b: 1 },
      ],
    ],
    ['a,b\n x ,y\n', { keepSpaces: true }, [{ a: ' x ', b: 'y' }]],
    ['a,b\n1,2.5\n', { type: { a: 'string' } }, [{ a: '1', b: 2.5 }]],
    ['{"x"}\nrow\n', { inputFormat: 'csv' }, [{ '{"x"}': 'row' }]],
    ['{"a":{"b":[{"x":1}]}}', { records: 'a.b' }, [{ x: 1 }]],
    ['{"a":[{"x":1}]}', { records: '.' }, [{ a: [{ x: 1 }] }]],
  ])('%j with %j', async (content, options, rows) => {
    expect((await csv(content, options)).rows).toEqual(rows);
    expect((await csv(content).catch(() => ({}))).rows).not.toEqual(rows);
  });

  it.each([
    [{ delimiter: ';' }, '--delimiter is for csv, tsv files, but the input is json'],
    [{ encoding: 'klingon' }, "Unknown encoding 'klingon'"],
    [{ type: { b: 'int8' } }, "--type names 'b', which is no column"],
    [{ type: { a: 'number' } }, "Unknown type 'number'"],
    [{ dateorder: 'dmy' }, "Did you mean 'dateOrder'?"],
  ])('%j is refused', async (options, message) => {
    await expect(json('[{"a":1}]', options)).rejects.toThrow(message);
  });
});

describe('a code page', () => {
  it.each([
    ['windows-1251', 'Москва стоит на реке и является столицей большой страны где живёт очень много разных людей'],
    [
      'shift_jis',
      'これは 日本語の 文章です 東京は 大きな 都市で たくさんの 人が 住んで います そして 電車が とても 便利です',
    ],
  ])('is told from enough text: %s', async (encoding, sentence) => {
    const { rows, notices } = await csv(iconv.encode(`id,text\n1,${sentence}\n`, encoding));
    expect(rows).toEqual([{ id: 1, text: sentence }]);
    expect(notices[0]).toContain(`read as ${encoding}`);
  });

  it('is noticed however late its first letter comes', async () => {
    const { rows } = await csv(iconv.encode(`name\n${'Ann\n'.repeat(40_000)}Zoë\n`, 'windows-1252'));
    expect(rows.at(-1)).toEqual({ name: 'Zoë' });
  });
});
