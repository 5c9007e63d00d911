// Rows and filters for LABEL_LIST, NGRAM, ZONEMAP, BLOOMFILTER and JSON, with the awkward values of each.
import * as arrow from 'apache-arrow';
import { range } from '../table/support.js';
import { randomFrom } from './support.js';

const listOf = (type) => new arrow.List(new arrow.Field('item', type, true));
const JSON_METADATA = new Map([['ARROW:extension:name', 'arrow.json']]);
export const SCHEMA = new arrow.Schema([
  ...Object.entries({
    id: new arrow.Int32(),
    tags: listOf(new arrow.Utf8()),
    marks: listOf(new arrow.Float64()),
    text: new arrow.Utf8(),
    time: new arrow.Float64(),
    name: new arrow.Utf8(),
    small: new arrow.Int16(),
    key: new arrow.Utf8(),
    weight: new arrow.Float64(),
  }).map(([name, type]) => new arrow.Field(name, type, true)),
  ...['doc', 'meta'].map((name) => new arrow.Field(name, new arrow.Utf8(), true, JSON_METADATA)),
]);

const WORDS = [
  'Apple',
  'crème',
  'CRÈME',
  'cre\u0300me',
  'Straße',
  'a_c',
  '100%',
  'x',
  '東京都',
  '™ab',
  'İstanbul',
  'ſtop',
  '½12',
];

export function rowsFrom(start, end) {
  const random = randomFrom(start + 1);
  const pick = (values) => values[Math.floor(random() * values.length)];
  const some = (values) => range(0, pick([0, 1, 2, 3])).map(() => pick(values));
  const orNull = (value) => (random() < 0.1 ? null : value);
  return range(start, end).map((id) => ({
    id,
    tags: orNull(some(['a', 'b', 'c', '', 'é', null, `t${id % 50}`])),
    marks: orNull(some([0, -0, 1.5, 2, Number.NaN])),
    text: orNull(some([...WORDS, `w${id}`]).join(pick([' ', '']))),
    time: id % 200 < 25 ? null : id % 300 > 270 || id === 140 ? Number.NaN : id === 30 ? -0 : id - 30,
    name: orNull(`${id < 300 ? 'n' : 'é'}${String(id).padStart(4, '0')}`),
    small: orNull(id - 300),
    key: orNull(id === 7 ? '' : `key ${id % 400} `.repeat(1 + (id % 5))),
    weight: id === 5 ? -0 : id === 450 ? 0 : id === 9 ? Number.NaN : id + 0.5,
    doc: orNull(JSON.stringify(pick([{ n: id % 40 }, { n: id }, { n: null }, {}, [1]]))),
    meta: orNull(JSON.stringify({ user: pick([{ name: pick(WORDS) }, {}]), name: 'Apple' })),
  }));
}

/** `filters` are answered through the index, here and in Lance. `ours` are only here, and `others` need not be. */
export const INDICES = [
  {
    options: { column: 'tags', type: 'label_list' },
    filters: [
      "array_has(tags, 'a')",
      "array_has(tags, '')",
      "array_has(tags, 'none')",
      "NOT array_has(tags, 'é')",
      "array_has_any(tags, ['t7', 'b'])",
      "array_has_all(tags, ['a', 'b'])",
      "array_has_all(tags, ['a', 'none'])",
      "NOT array_has_all(tags, ['a', 'b'])",
      "array_has(tags, 'a') AND NOT array_has_any(tags, ['b', 'c']) AND id > 100",
    ],
    ours: ['tags IS NULL', 'tags IS NOT NULL', "NOT array_has_any(tags, ['a', NULL])", "array_has_any(['c'], tags)"],
    others: ["array_has_all(['a', 'b'], tags)", "array_has(tags, 'a') IS NOT TRUE", "array_has(tags, 'a') OR id = 3"],
  },
  {
    options: { column: 'marks', type: 'label_list' },
    filters: ['array_has(marks, 1.5)'],
    ours: ['array_has(marks, 0)', "array_has(marks, CAST('NaN' AS double))", 'NOT array_has_all(marks, [2, 0])'],
  },
  {
    options: { column: 'text', type: 'ngram' },
    filters: [
      "contains(text, 'pple')",
      "contains(text, 'apple')",
      "contains(text, 'crème')",
      "contains(text, 'aße')",
      "contains(text, 'zzz')",
      "contains(text, '100%')",
      "text LIKE '%App_e%w10%'",
      "text ILIKE '%CRÈME%'",
      "contains(text, 'w12') OR contains(text, 'stanbul')",
    ],
    ours: ["text ILIKE '%STOP%'", "lower(text) LIKE '%apple'", "starts_with(text, 'Stra')"],
    others: [
      "contains(text, 'x')",
      "contains(text, '東京都')",
      "contains(text, '™ab')",
      "NOT contains(text, 'pple')",
      "contains(text, '½12')",
    ],
  },
  {
    options: { column: 'time', type: 'zonemap', rowsPerZone: 20 },
    filters: [
      'time > 400',
      'time BETWEEN 100 AND 130',
      'time IN (5, 500)',
      'time IS NULL',
      'time IS NOT NULL',
      'time < 3',
    ],
    ours: ['time = 0', 'NOT (time < 500)', "time = CAST('NaN' AS double)", 'time != 7', 'time < 5 OR time IS NULL'],
  },
  {
    options: { column: 'name', type: 'zonemap', rowsPerZone: 32 },
    filters: ["name = 'n0123'", "name >= 'é0500'", "name LIKE 'é04%'", "name < 'n0040'"],
    others: ["name NOT LIKE 'n%'", "name LIKE '%7'", "name LIKE 'n_1%'"],
  },
  {
    options: { column: 'small', type: 'bloomfilter', numberOfItems: 50 },
    filters: ['small = -7', 'small IN (-299, 0, 250, 9999)', 'small IS NULL'],
    others: ['small != 5', 'small > 200', 'small = 70000', 'small IN (1.5, 2, 70000)'],
  },
  {
    options: { column: 'key', type: 'bloomfilter', numberOfItems: 64, probability: 0.01 },
    filters: ["key = ''", `key IN ('key 5 ', '${'key 14 '.repeat(5)}')`],
  },
  {
    options: { column: 'weight', type: 'bloomfilter', numberOfItems: 50 },
    filters: ['weight = 20.5'],
    ours: ['weight = 0'],
    others: ["weight = CAST('NaN' AS double)"],
  },
  {
    options: { column: 'doc', type: 'json', path: 'n', valueType: 'int' },
    filters: [
      "json_get_int(doc, 'n') = 7",
      "json_get_int(doc, 'n') > 30 AND json_get_int(doc, 'n') < 90 AND id > 50",
      "json_get_int(doc, 'n') IS NULL",
      "NOT json_get_int(doc, 'n') IN (1, 2)",
    ],
    ours: ["json_extract(doc, '$.n') IN ('7', '8.0')"],
    others: [
      "json_get_int(doc, 'm') IS NULL",
      "json_get_float(doc, 'n') > 30",
      "json_extract(doc, '$.n') = 'null'",
      'doc IS NULL',
    ],
  },
  {
    options: { column: 'meta', type: 'json', path: '$.user.name', valueType: 'string', targetType: 'bitmap' },
    ours: [
      "json_get_string(json_get(meta, 'user'), 'name') LIKE 'cr%'",
      `json_extract(meta, '$.user.name') = '"Apple"'`,
    ],
    others: ["json_get_string(meta, 'name') = 'Apple'"],
  },
].map((index) => ({ filters: [], ours: [], others: [], ...index }));
