const TOKEN = /\s+|,|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?:np\.)?\w+\(|dtype=[^,)]+|[[\](){}:]|[^\s,:'"[\](){}]+|./gs;
const WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    None: 'null',
    NULL: 'null',
    null: 'null',
    True: 'true',
    true: 'true',
    False: 'false',
    false: 'false',
    nan: 'NaN',
    NaN: 'NaN',
    inf: 'Infinity',
    '-inf': '-Infinity',
  }),
);
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/**
 * A list or dict as Python, NumPy or PostgreSQL prints it, respelled as JSON: `[0.1 0.2]`, `array([1., 2.])`,
 * `['a', None]`, `{1,2}`. What it does not know stays, for the JSON parser to refuse.
 */
export function jsonOfLiteral(text: string): string {
  const bracesAreLists = !text.includes(':') && text.trim() !== '{}';
  const closers: string[] = [];
  let [json, previous, isAfterValue] = ['', '', false];
  const put = (part: string, isValue: boolean): void => {
    json += isAfterValue ? `,${part}` : part;
    isAfterValue = isValue;
  };
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === ',' && (!isAfterValue || previous === ',')) return text;
    if (/^\s/.test(token)) continue;
    previous = token;
    if (token === ',' || token.startsWith('dtype=')) continue;
    if (/^(?:array|tensor|np\.\w+)\($/.test(token)) closers.push('');
    else if (/^[[({]$/.test(token)) {
      const isObject = token === '{' && !bracesAreLists;
      put(isObject ? '{' : '[', false);
      closers.push(isObject ? '}' : ']');
    } else if (/^[\])}:]$/.test(token)) {
      json += token === ':' ? token : (closers.pop() ?? token);
      isAfterValue = token !== ':';
    } else put(scalarOf(token), true);
  }
  return json;
}

function scalarOf(token: string): string {
  if (token.length < 2 || !/^['"]/.test(token))
    return WORDS.get(token) ?? token.replace(/^(-?\d+)\.(?=e|$)/i, '$1.0').replace(/^(-?)\.(?=\d)/, '$10.');
  const text = token
    .slice(1, -1)
    .replace(/\\(x[\da-f]{2}|u[\da-f]{4}|U000[\da-f]{5}|.)/gs, (_, code: string) =>
      code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
    );
  return JSON.stringify(text);
}
