const NUMBERS = '0 1 -3 300 -70000 5000000000 1.5 2.5 -2.5 0.49 2.0 1e20 1e-7 -0.0 9007199254740993';
const EXTREMES = '9223372036854775807 -9223372036854775808 18446744073709551615';
const TEXTS = [
  'abc',
  '12',
  ' 12',
  '+7',
  '-1.5',
  '.5',
  '1e3',
  'inf',
  'NaN',
  'TRUE',
  'yes',
  'false',
  'No',
  '1',
  '0',
  'y',
  'on',
];
const VALUES = [
  ...`${NUMBERS} ${EXTREMES} true false null {}`.split(' '),
  ...[...TEXTS, '', 'a"b\\', 'é数😀', 'line\nfeed\u0001\u007f', '9223372036854775808'].map((text) =>
    JSON.stringify(text),
  ),
  '[1,"a",2.0,null,true,[1],{"b":1},"é","q\\"r"]',
  '[[1,2],[3]]',
  '[{"b":[1]},{"b":["a"]},{"c":2}]',
  '{"b":1,"c":"x","d":{"e":[false]}}',
];

export const JSON_DOCUMENTS = [
  ...VALUES.map((value) => `{"A":"before","a":${value},"z":[0]}`),
  ...['{"z":[]}', '[5,"6",[7]]', '7', '"a"', 'null', null, '{"0":9,"":4,"a b":2,"é":3,"q\\"r":5}'],
];

const KEYS = ["'a'", "'0'", '1', "'+1'", "'-1'", "'02'", "'é'", "''", "'missing'"];
// Lance never finishes a range on an empty array, so no range here meets one.
const PATHS = [
  ...'$ $.z $.z[0] $.z[*] $.z[last] a .a a[1] $.a $:a $["a"] $."a" $.0 $.é $[0] $[*] $.* $.a.* $.a.b $.a.d.e $.a[*] $.a[*].b $.a[6].b'.split(
    ' ',
  ),
  ...'$.a[0] $.a[last] $.a[last-1] $.a[last+1] $.a[-1] $.a[9] $.a[0,1] $.a[1,0,1] $.a[5][0] $."q\\"r"'.split(' '),
  ...['', '$."a b"', '$.a[1 to 2]', '$.a[2 to 1]', '$.a[1 to 99]', '$.a[last - 9 to last]', '$.a[-1 to 0]'],
];
const ELEMENTS = [
  "'a'",
  `'"a"'`,
  '1',
  "'2.0'",
  "'2'",
  "'null'",
  'true',
  "'[1]'",
  `'{"b":1}'`,
  "'é'",
  `'q\\"r'`,
  `'q"r'`,
];

export const JSON_CALLS = [
  ...['string', 'int', 'float', 'bool'].flatMap((type) => [
    ...KEYS.map((key) => `json_get_${type}(j, ${key})`),
    `json_get_${type}(json_get(j, 'a'), 'b')`,
    `json_get_${type}(json_get(j, 'a'), '1')`,
  ]),
  ...['extract', 'exists', 'array_length'].flatMap((name) => PATHS.map((path) => `json_${name}(j, '${path}')`)),
  ...['$.a', '$.a[*].b'].flatMap((path) => ELEMENTS.map((value) => `json_array_contains(j, '${path}', ${value})`)),
  "json_extract(json_get(j, 'a'), '$')",
  "json_get(j, 'a') IS NULL",
];
