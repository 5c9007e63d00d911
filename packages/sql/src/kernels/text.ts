import { createHash } from 'node:crypto';
import { fromHex } from './binary.js';
import { checkedLength, type Kernels, kernel, refuse, type Value } from './kernel.js';

const SOUNDEX_CODES = '01230127022455012623017202';
const CHARSETS: Readonly<Record<string, BufferEncoding>> = {
  'utf-8': 'utf8',
  'us-ascii': 'latin1',
  'iso-8859-1': 'latin1',
  'utf-16le': 'utf16le',
  'utf-16be': 'utf16le',
  'utf-16': 'utf16le',
};

/** The start and the end, from 0, of what `substring(x, position, count)` takes of `length` items. */
function rangeOf(length: number, position: number, count: number): [number, number] {
  const start = position > 0 ? position - 1 : position < 0 ? length + position : 0;
  return [Math.max(0, start), Math.max(0, start + count)];
}

function padding(text: string, length: number, filler: string): [string, string] {
  const [characters, fill] = [[...text], [...filler]];
  const missing = fill.length === 0 ? 0 : Math.max(0, checkedLength(length) - characters.length);
  return [
    characters.slice(0, Math.max(0, length)).join(''),
    missing === 0
      ? ''
      : filler.repeat(Math.floor(missing / fill.length)) + fill.slice(0, missing % fill.length).join(''),
  ];
}

function locate(part: string, text: string, start = 1): number {
  if (start < 1) return 0;
  if (part === '') return 1;
  const at = text.indexOf(part, [...text].slice(0, start - 1).join('').length);
  return at < 0 ? 0 : [...text.slice(0, at)].length + 1;
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  let at = count > 0 ? -1 : text.length - delimiter.length + 1;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at <= 0 ? -1 : text.lastIndexOf(delimiter, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

function levenshtein(a: string, b: string, threshold = Number.POSITIVE_INFINITY): number {
  const [left, right] = [[...a], [...b]];
  checkedLength(left.length * right.length);
  const costs = Array.from({ length: right.length + 1 }, (_, at) => at);
  left.forEach((character, row) => {
    let diagonal = costs[0];
    costs[0] = row + 1;
    right.forEach((other, at) => {
      [diagonal, costs[at + 1]] = [
        costs[at + 1],
        Math.min(costs[at + 1] + 1, costs[at] + 1, diagonal + Number(character !== other)),
      ];
    });
  });
  return costs[right.length] > threshold ? -1 : costs[right.length];
}

/** H and W, coded 7, part no letters. */
function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const codeOf = (letter: string): string =>
    /[a-z]/i.test(letter) ? SOUNDEX_CODES[letter.toUpperCase().charCodeAt(0) - 65] : '0';
  let [result, last] = [text[0].toUpperCase(), codeOf(text[0])];
  for (const code of Array.from(text.slice(1), codeOf).filter((each) => each !== '7')) {
    if (code !== '0' && code !== last) result += code;
    last = code;
  }
  return result.padEnd(4, '0').slice(0, 4);
}

function charsetOf(name: string): [string, BufferEncoding] {
  const key = name.toLowerCase();
  return Object.hasOwn(CHARSETS, key) ? [key, CHARSETS[key]] : refuse(`The character set ${name} is not supported`);
}

function requireWithin(text: string, charset: string): string {
  const limit = { 'us-ascii': '\x7f', 'iso-8859-1': '\xff' }[charset];
  return limit && [...text].some((character) => character > limit) ? refuse(`The text is not ${charset}`) : text;
}

function encode(text: string, name: string): Uint8Array {
  const [charset, encoding] = charsetOf(name);
  const bytes = Buffer.from(
    charset === 'utf-16' && text !== '' ? `\ufeff${text}` : requireWithin(text, charset),
    encoding,
  );
  return charset === 'utf-16' || charset === 'utf-16be' ? bytes.swap16() : bytes;
}

function decode(bytes: Uint8Array, name: string): string {
  const [charset, encoding] = charsetOf(name);
  if (encoding === 'latin1') return requireWithin(Buffer.from(bytes).toString(encoding), charset);
  try {
    const label = charset !== 'utf-16' ? charset : bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-16be';
    return new TextDecoder(label, { fatal: true, ignoreBOM: charset !== 'utf-16' }).decode(bytes);
  } catch {
    return refuse(`The bytes are not ${charset}`);
  }
}

function mask(text: string | null, ...given: (string | null)[]): string | null {
  const [upper = 'X', lower = 'x', digit = 'n', other = null] = given;
  if (given.some((each) => each !== null && each.length !== 1)) refuse('mask takes single characters');
  return (
    text?.replace(
      /./gsu,
      (c) => (/\p{Lu}/u.test(c) ? upper : /\p{Ll}/u.test(c) ? lower : /\p{Nd}/u.test(c) ? digit : other) ?? c,
    ) ?? null
  );
}

function urlDecode(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) refuse(`'${text.slice(0, 100)}' is not URL-encoded`);
  return text
    .replaceAll('+', ' ')
    .replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

const URL_PARTS =
  /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/((?:([^/?#@]*)@)?(\[[^\]]*\]|[^/?#:]*)(?::\d*)?))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/i;

function parseUrl(url: string, part: string, key?: string): string | undefined {
  if (/[\s"<>\\^`{|}]|%(?![\da-f]{2})/i.test(url)) refuse(`'${url.slice(0, 100)}' is not a valid URL`);
  const [, protocol, authority, user, host, path, query, ref] = URL_PARTS.exec(url) ?? [];
  if (key !== undefined)
    return part === 'QUERY'
      ? query
          ?.split('&')
          .find((pair) => pair.startsWith(`${key}=`))
          ?.slice(key.length + 1)
      : undefined;
  const isOpaque = protocol !== undefined && authority === undefined && !path.startsWith('/');
  const located = isOpaque ? {} : { PATH: path, QUERY: query, FILE: query === undefined ? path : `${path}?${query}` };
  const parts: Record<string, string | undefined> = {
    PROTOCOL: protocol,
    AUTHORITY: authority || undefined,
    USERINFO: user,
    HOST: host?.includes('_') ? undefined : host || undefined,
    REF: ref,
    ...located,
  };
  return Object.hasOwn(parts, part) ? parts[part] : undefined;
}

function splitPart(text: string, delimiter: string, index: number): string {
  if (index === 0) refuse('split_part counts from 1, or from -1');
  return (delimiter === '' ? [text] : text.split(delimiter)).at(index > 0 ? index - 1 : index) ?? '';
}

function unbase64(text: string): Uint8Array {
  const digits = text.replace(/[^A-Za-z\d+/=]/g, '');
  return /^(?:[^=]{4})*(?:[^=]{2}(?:==)?|[^=]{3}=?)?$/.test(digits)
    ? Buffer.from(digits, 'base64')
    : refuse(`'${text.slice(0, 100)}' is not base64`);
}

const hashed = (algorithm: string, bytes: Uint8Array): string => createHash(algorithm).update(bytes).digest('hex');

const locator: Kernels[string] = {
  signature: 'string, string, int? -> int',
  takesNulls: true,
  create: () => (part: string | null, text: string | null, start?: number | null) =>
    start === null ? 0 : part === null || text === null ? null : locate(part, text, start),
};

export const TEXT_KERNELS: Kernels = {
  upper_unicode: kernel(undefined, (text: string) => text.toUpperCase()),
  lower_unicode: kernel(undefined, (text: string) => text.toLowerCase()),
  substring_binary: kernel(undefined, (bytes: Uint8Array, position: number, count: number) =>
    bytes.subarray(...rangeOf(bytes.length, position, count)),
  ),
  decode_charset: kernel(undefined, decode),
  initcap: kernel('string -> string', (text: string) =>
    text.toLowerCase().replace(/(?<=^| )./gsu, (first) => first.toUpperCase()),
  ),
  lpad: kernel(undefined, (text: string, length: number, filler = ' ') =>
    padding(text, length, filler).reverse().join(''),
  ),
  rpad: kernel(undefined, (text: string, length: number, filler = ' ') => padding(text, length, filler).join('')),
  reverse_text: kernel(undefined, (text: string) => [...text].reverse().join('')),
  position: locator,
  locate: locator,
  substring_index: kernel('string, string, int -> string', substringIndex),
  split_part: kernel('string, string, int -> string', splitPart),
  overlay: kernel(undefined, (text: string, part: string, position: number, count = -1) => {
    const characters = [...text];
    const take = (from: number, length: number): string =>
      characters.slice(...rangeOf(characters.length, from, length)).join('');
    return take(1, position - 1) + part + take(position + (count < 0 ? [...part].length : count), 2 ** 31);
  }),
  find_in_set: kernel('string, string -> int', (item: string, list: string) => list.split(',').indexOf(item) + 1),
  levenshtein: kernel('string, string, int? -> int', levenshtein),
  soundex: kernel('string -> string', soundex),
  mask: { ...kernel('string, string?, string?, string?, string? -> string', mask), takesNulls: true },
  luhn_check: kernel('string -> boolean', (text: string) => {
    const sum = [...text]
      .reverse()
      .reduce((total, digit, at) => total + Number(at % 2 === 0 ? digit : '0246813579'[Number(digit)]), 0);
    return /^\d+$/.test(text) && sum % 10 === 0;
  }),
  elt: {
    takesNulls: true,
    create:
      () =>
      (index: number | null, ...items: Value[]) =>
        index === null
          ? null
          : index < 1 || index > items.length
            ? refuse(`elt has no item ${index}`)
            : items[index - 1],
  },
  encode: kernel('string, string -> binary', encode),
  base64: kernel('binary -> string', (bytes: Uint8Array) =>
    Buffer.from(bytes)
      .toString('base64')
      .replace(/.{76}(?=.)/g, '$&\r\n'),
  ),
  unbase64: kernel('string -> binary', unbase64),
  unhex: kernel('string -> binary', fromHex),
  quote: kernel('string -> string', (text: string) => `'${text.replaceAll("'", "\\'")}'`),
  sha2: kernel('binary, int -> string', (bytes: Uint8Array, bits: number) =>
    [0, 224, 256, 384, 512].includes(bits) ? hashed(`sha${bits || 256}`, bytes) : undefined,
  ),
  url_encode: kernel('string -> string', (text: string) =>
    encodeURIComponent(text)
      .replace(/[!'()~]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`)
      .replaceAll('%20', '+'),
  ),
  url_decode: kernel('string -> string', urlDecode),
  parse_url: kernel('string, string, string? -> string', parseUrl),
};
