// Filters on the fixture `typed` of bench_filters.py: every function, and every operator on each type.

/** Ours, and then Lance's where that has no such function or spells it otherwise. */
export type Filter = readonly [pennon: string, lancedb?: string];

/** For each column, two constants of its type: the first is among its values, and the second is greater. */
const CONSTANTS = {
  i8: ['7', '50'],
  i32: ['500', '20000'],
  i64: ['500000', '700000'],
  u64: ['5', '5000000000'],
  f32: ['0.25', '0.5'],
  f64: ['0.25', '0.5'],
  price: ["DECIMAL(12, 2) '12.50'", "DECIMAL(12, 2) '500.00'"],
  day: ["DATE '2021-03-04'", "DATE '2022-01-01'"],
  ts: ["TIMESTAMP '2021-03-04 00:00:00'", "TIMESTAMP '2022-01-01 00:00:00'"],
  key: ["'key-0500000'", "'key-07'"],
  kind: ["'t7'", "'t9'"],
  bytes: ["X'6b65792d30353030303030'", "X'6b65792d3037'"],
};

const OPERATORS = Object.entries(CONSTANTS).flatMap(([column, [low, high]]) => [
  `${column} = ${low}`,
  `${column} < ${high}`,
  `${column} BETWEEN ${low} AND ${high}`,
  `${column} NOT IN (${low}, ${high})`,
]);

const ARITHMETIC = ['i32', 'i64', 'f32', 'f64', 'price'].flatMap((column) =>
  ['+', '-', '*', '/', '%'].map((operator) => `${column} ${operator} 3 > 2`),
);

const hundred = (spell: (at: number) => string): string => Array.from({ length: 100 }, (_, at) => spell(at)).join(', ');

const PAIRS = [
  ...['i32 < i64', 'f32 < f64', 'i32 < f64 * 100000', 'price < i32', 'day < ts', 'key < title', 'kind = tags[1]'],
  ...['-i64 < -5', 'flag', 'flag IS NOT TRUE', 'maybe IS NULL', 'box.x = 5', 'i32 < 100 OR f64 < 0.1 AND NOT flag'],
  `i64 IN (${hundred((at) => String(at * 997))})`,
  `key IN (${hundred((at) => `'key-${String(at * 997).padStart(7, '0')}'`)})`,
];

const PATTERNS = [
  ...["'w17%'", "'%w17'", "'%w17%'", "'%w17%w3%'", "'%w1_ w3%'"].map((pattern) => `title LIKE ${pattern}`),
  ...["title ILIKE '%W17%'", "accented ILIKE '%é17%'", "title LIKE concat('%', kind, '%')"],
  ...["'w17 w3'", "'^w1[0-9]+ '", "'(w17|w28)[0-9] '", "'[0-9]{4} .[0-9]{2} '"].map(
    (pattern) => `regexp_like(title, ${pattern})`,
  ),
  "regexp_replace(title, 'w1([0-9])', 'x$1') LIKE 'x%'",
  "regexp_replace(title, ' +', '-', 'g') LIKE '%7-w3%'",
];

const CASTS = [
  ...['CAST(i32 AS DOUBLE) > 5', 'CAST(i64 AS INT) > 5', 'CAST(f64 * 100 AS INT) = 5', 'CAST(price AS DOUBLE) > 5'],
  ...['CAST(flag AS INT) = 1', "CAST(ts AS DATE) = DATE '2021-03-04'", 'CAST(day AS TIMESTAMP) < ts'],
  ...[
    'CAST(digits AS INT) > 5',
    'CAST(digits AS DOUBLE) > 5',
    'TRY_CAST(key AS INT) IS NULL',
    "CAST(iso AS DATE) > DATE '2021-03-04'",
  ],
  ...['CAST(f64 AS DECIMAL(9, 3)) > 0.5'],
  ...['i64', 'f64', 'price', 'day', 'ts', 'bytes'].map((column) => `CAST(${column} AS STRING) LIKE '%17'`),
];

const TEXT = [
  ...['title', 'accented'].flatMap((column) => [
    `length(${column}) > 28`,
    `lower(${column}) LIKE '%17%'`,
    `upper(${column}) LIKE '%17%'`,
    `initcap(${column}) LIKE '%17%'`,
    `right(${column}, 2) = '17'`,
    `reverse(${column}) LIKE '71%'`,
    `strpos(${column}, '17') > 5`,
  ]),
  ...['octet_length(title) > 28', "left(title, 3) = 'w17'", "btrim(key, 'key-0') = '17'", "ltrim(title) LIKE 'w17%'"],
  ...["rtrim(key, '0') LIKE '%17'", "lpad(digits, 8, '0') LIKE '0000%'", "rpad(digits, 8, '-') LIKE '%----'"],
  ...[
    "repeat(digits, 3) LIKE '%171%'",
    "replace(title, 'w1', 'x') LIKE '%x7%'",
    "translate(title, '17', 'ab') LIKE '%ab%'",
  ],
  ...["starts_with(title, 'w17')", "ends_with(title, '17')", "contains(title, 'w17')", 'contains(title, digits)'],
  ...["split_part(title, ' ', 3) = 'w17'", "array_length(string_to_array(title, '1')) > 3", 'ascii(digits) = 49'],
  ...[
    "chr(i32 % 100 + 1) = 'A'",
    "key || title LIKE '%7w1%'",
    "concat(key, '/', kind) LIKE '%7/t1%'",
    "concat_ws('/', key, kind) LIKE '%7/t1%'",
  ],
];

const ON_DOUBLES =
  'exp ln log log2 log10 sqrt cbrt sin cos tan asin acos atan sinh cosh tanh asinh atanh degrees radians signum';

const NUMBERS = [
  ...ON_DOUBLES.split(' ').map((name) => `${name}(f64) > 0.3`),
  ...[
    'acosh(f64 + 1) > 0.3',
    'power(f64, 1.5) > 0.3',
    'atan2(f64, 0.5) > 0.3',
    'f64 * pi() > 1',
    'isnan(f64)',
    'nanvl(f64, 0) > 0.5',
  ],
  ...[
    'abs(i32 - 500) < 100',
    'abs(f64 - 0.5) < 0.1',
    'round(f64, 1) = 0.5',
    'round(price) > 500',
    'trunc(f64 * 10) = 5',
  ],
];

const CHOICES = [
  'coalesce(maybe, i32) > 500',
  "coalesce(note, kind) = 't7'",
  'nullif(i32, 5) IS NULL',
  'nvl2(maybe, i32, 0) > 500',
  'greatest(i32, maybe) > 500',
  'least(f64, f32) > 0.5',
];

const DATES = [
  ...['year', 'month', 'dow'].map((part) => `date_part('${part}', day) = 3`),
  ...['day', 'week', 'hour'].map((part) => `date_part('${part}', ts) = 3`),
  ...['month', 'hour'].map((unit) => `date_trunc('${unit}', ts) = TIMESTAMP '2021-03-01 00:00:00'`),
  ...["date_part('hour', zoned) = 3", 'zoned < now()', 'day < current_date()', 'to_unixtime(ts) % 2 = 0'],
  ...[
    "to_date(iso) = DATE '2021-03-04'",
    "to_timestamp(iso) > TIMESTAMP '2021-03-04 00:00:00'",
    "make_date(2021, 3, i32 % 28 + 1) = DATE '2021-03-04'",
  ],
  ...['from_unixtime', 'to_timestamp_millis', 'to_timestamp_micros', 'to_timestamp_nanos'].map(
    (name) => `${name}(i64) > TIMESTAMP '1970-01-01 00:00:00'`,
  ),
];

const LISTS = [
  ...[
    'array_length(tags) = 2',
    'empty(tags)',
    "array_has(tags, 't7')",
    'array_has(counts, 7)',
    'array_has(tags, kind)',
  ],
  ...["array_position(tags, 't7') = 2", "array_has_any(tags, ['t7', 't8'])", "array_has_all(tags, ['t7', 't8'])"],
  ...[
    "array_element(tags, 2) = 't7'",
    'array_max(counts) > 90',
    'array_min(counts) < 10',
    "array_to_string(tags, ',') = 't7,t8'",
  ],
  ...["array_has(map_keys(pairs), 't7')", 'array_has(map_values(pairs), 7)'],
];

const JSON_FILTERS = [
  ...[
    "json_get_string(doc, 'kind') = 't7'",
    "json_get_int(doc, 'n') > 500",
    "json_get_float(doc, 'score') > 0.5",
    "json_get_bool(doc, 'ok')",
  ],
  ...[
    "json_get_int(json_get(doc, 'user'), 'age') > 50",
    `json_extract(doc, '$.user.name') = '"t7"'`,
    "json_exists(doc, '$.user.age')",
  ],
  ...["json_array_length(doc, '$.tags') = 2", "json_array_contains(doc, '$.tags', 't7')"],
];

const SPELLED_OTHERWISE: Filter[] = [
  ['floor(f64 * 10) = 5', 'trunc(f64 * 10) = 5'],
  ['ceil(f64 * 10) = 5', 'trunc(f64 * 10) = 4'],
  ["substr(title, 2, 2) = '17'", "right(left(title, 3), -1) = '17'"],
  ["locate('17', title) > 5", "strpos(title, '17') > 5"],
  ["regexp_extract(title, ' w([0-9]+)') = '17'", "regexp_replace(title, '^[^ ]+ w([0-9]+).*', '$1') = '17'"],
  ['positive(i32) > 5', 'i32 > 5'],
  ['negative(i32) < -5', '-i32 < -5'],
  ['mod(i64, 7) = 1', 'i64 % 7 = 1'],
  ['div(i64, 7) > 1000', 'i64 / 7 > 1000'],
  ['if(flag, i32, 0) > 500', 'CAST(flag AS INT) * i32 > 500'],
  ['CASE WHEN flag THEN i32 ELSE 0 END > 500', 'CAST(flag AS INT) * i32 > 500'],
  ['maybe <=> i32', 'coalesce(maybe = i32, false)'],
  ['isnull(maybe)', 'maybe IS NULL'],
  ['isnotnull(maybe)', 'maybe IS NOT NULL'],
  ['year(ts) = 2021', "date_part('year', ts) = 2021"],
  ['dayofmonth(day) = 3', "date_part('day', day) = 3"],
  ['dayofyear(day) = 3', "date_part('doy', day) = 3"],
  ['weekofyear(day) = 3', "date_part('week', day) = 3"],
  ['dayofweek(day) = 3', "date_part('dow', day) = 2"],
  ['weekday(day) = 3', "date_part('dow', day) = 4"],
  ["date_add(day, 3) > DATE '2021-03-04'", 'CAST(day AS INT) + 3 > 18690'],
  ["date_sub(day, 3) > DATE '2021-03-04'", 'CAST(day AS INT) - 3 > 18690'],
  ["datediff(day, DATE '2021-03-04') > 3", 'CAST(day AS INT) - 18690 > 3'],
  ["ts + INTERVAL '1 hour' > TIMESTAMP '2021-03-04 01:00:00'", 'CAST(ts AS BIGINT) + 3600000000 > 1614819600000000'],
  ['month(add_months(day, 1)) = 3', "date_part('month', day) = 2"],
  ['month(last_day(day)) = 3', "date_part('month', day) = 3"],
  ["map_contains_key(pairs, 't7')", "array_has(map_keys(pairs), 't7')"],
  ["pairs['t7'] = 7", "array_element(map_extract(pairs, 't7'), 1) = 7"],
];

export const FILTERS: readonly Filter[] = [
  ...[OPERATORS, ARITHMETIC, PAIRS, PATTERNS, CASTS, TEXT, NUMBERS, CHOICES, DATES, LISTS, JSON_FILTERS]
    .flat()
    .map((where): Filter => [where]),
  ...SPELLED_OTHERWISE,
];
