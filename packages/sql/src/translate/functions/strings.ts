import { arrayOf, BINARY, INT, isNested, STRING } from '../../types/sql-type.js';
import { cast } from '../typed/cast.js';
import { coerce, unify, wrongType } from '../typed/coerce.js';
import { constant, share, type Typed, typed } from '../typed/typed.js';
import { type Functions, matched, named, native, requireCount, type SqlFunction, viaKernel } from './signature.js';

const MAX_INT = constant(2 ** 31 - 1, INT);

/** Picks the implementation by the first argument. */
function textOrBinary(forText: SqlFunction, forBinary: SqlFunction): SqlFunction {
  return (args, translation, name) => (args[0]?.type.kind === 'binary' ? forBinary : forText)(args, translation, name);
}

/** DuckDB maps one character to one, which is right for ASCII and wrong for ß. */
function recase(direction: 'upper' | 'lower'): SqlFunction {
  return (args, translation, name) => {
    const kernel = (sql: string): string =>
      translation.kernel(`${direction}_unicode`, [{ sql, type: STRING }], STRING).sql;
    return native(
      'string -> string',
      (x) => `CASE WHEN strlen(${x}) <> length(${x}) THEN ${kernel(x)} ELSE ${direction}(${x}) END`,
    )(args, translation, name);
  };
}

const substring: SqlFunction = (args, translation, name) => {
  const isBinary = args[0]?.type.kind === 'binary';
  const [text, position, count = MAX_INT] = matched(
    `${isBinary ? 'binary' : 'string'}, int, int?`,
    args,
    translation,
    name,
  );
  if (isBinary) return translation.kernel('substring_binary', [text, position, count], BINARY);
  if (Number(position.literal) >= 1 && Number(count.literal ?? -1) >= 0)
    return typed(`substring(${text.sql}, ${position.sql}, ${count.sql})`, STRING);
  const build = (x: string, at: string, length: string): string => {
    const start = `CAST(CASE WHEN ${at} > 0 THEN ${at} - 1 WHEN ${at} < 0 THEN length(${x}) + ${at} ELSE ${at} END AS BIGINT)`;
    return `CASE WHEN ${start} + ${length} IS NOT NULL THEN substring(${x}, greatest(${start}, 0) + 1, greatest(least(${start}, 0) + ${length}, 0)) END`;
  };
  return typed(share([text, position, count], build), STRING);
};

const concat: SqlFunction = (args, translation, name) => {
  if (args.length === 0) return constant('', STRING);
  if (args.some(({ type }) => isNested(type))) {
    const lists = unify(args, name, translation);
    if (lists[0].type.kind !== 'array') throw wrongType(lists[0], 'strings, binaries or arrays', name);
    return typed(
      share(
        lists,
        (...sql) =>
          `CASE WHEN ${sql.map((list) => `${list} IS NOT NULL`).join(' AND ')} THEN flatten([${sql.join(', ')}]) END`,
      ),
      lists[0].type,
    );
  }
  const type = args.every((arg) => arg.type.kind === 'binary') ? BINARY : STRING;
  const parts = args.map((arg) => cast(arg, type, translation));
  const isKnown = parts.every(({ literal }) => typeof literal === 'string' && literal.length < 10_000);
  if (isKnown) return constant(parts.map(({ literal }) => literal).join(''), type);
  return typed(parts.map(({ sql }) => sql).join(' || '), type);
};

/** Spark's own order is the characters first. */
function trimmer(side: string): SqlFunction {
  return native('string, string? -> string', (first, text) =>
    text === undefined ? `${side}(${first}, ' ')` : `${side}(${text}, ${first})`,
  );
}

/** Two binaries are compared by their hex digits, since they may not be text. */
function finder(
  duckName: string,
  inHex = (x: string, part: string): string => `${duckName}(${x}, ${part})`,
): SqlFunction {
  const inText = native('string, string -> boolean', (x, part) => `${duckName}(${x}, ${part})`);
  const inBytes = native('binary, binary -> boolean', (x, part) => inHex(`hex(${x})`, `hex(${part})`));
  return (args, translation, name) =>
    (args.every(({ type }) => type.kind === 'binary') ? inBytes : inText)(args, translation, name);
}

function joined(separator: string, lists: string): string {
  return `CASE WHEN ${separator} IS NOT NULL THEN list_reduce(list_transform(${lists}, lambda item, place: CASE WHEN place > 1 THEN ${separator} || item ELSE item END), lambda a, b: a || b, '') END`;
}

/** The items of a list of strings, but for its nulls, with a separator between them. */
export function joinSql(list: string, separator: Typed): string {
  if (typeof separator.literal === 'string')
    return `CASE WHEN ${list} IS NOT NULL THEN coalesce(list_aggregate(${list}, 'string_agg', ${separator.sql}), '') END`;
  return joined(separator.sql, `list_filter(${list}, lambda item: item IS NOT NULL)`);
}

export const STRINGS: Functions = {
  ...named(
    'length len char_length character_length',
    textOrBinary(
      native('string -> int', (x) => `length(${x})`),
      native('binary -> int', (x) => `octet_length(${x})`),
    ),
  ),
  octet_length: textOrBinary(
    native('string -> int', (x) => `strlen(${x})`),
    native('binary -> int', (x) => `octet_length(${x})`),
  ),
  bit_length: textOrBinary(
    native('string -> int', (x) => `strlen(${x}) * 8`),
    native('binary -> int', (x) => `octet_length(${x}) * 8`),
  ),
  ...named('upper ucase', recase('upper')),
  ...named('lower lcase', recase('lower')),
  ...named('substring substr', substring),
  ...named('concat ||', concat),
  ...named(
    'char chr',
    native('bigint -> string', (n) => `CASE WHEN ${n} < 0 THEN '' ELSE chr(CAST(${n} % 256 AS INT)) END`),
  ),
  ...named(
    'sha sha1',
    native('binary -> string', (x) => `sha1(${x})`),
  ),
  md5: native('binary -> string', (x) => `md5(${x})`),
  left(args, translation, name) {
    requireCount(args, name, 2);
    return substring([args[0], constant(1, INT), args[1]], translation, name);
  },
  right: native('string, int -> string', (x, n) => `right(${x}, CASE WHEN ${n} < 0 THEN 0 ELSE ${n} END)`),
  ...named<SqlFunction>('lpad rpad', (args, translation, name) => {
    if (args[0]?.type.kind === 'binary' && (args[2] ?? args[0]).type.kind === 'binary')
      return viaKernel(`${name}_binary`, 'binary, int, binary? -> binary')(args, translation, name);
    return viaKernel(name, 'string, int, string? -> string')(args, translation, name);
  }),
  elt(args, translation, name) {
    const kind = args.slice(1).every(({ type }) => type.kind === 'binary') ? 'binary' : 'string';
    return viaKernel(name, `int, ${kind}, ${kind}... -> ${kind}`)(args, translation, name);
  },
  overlay: textOrBinary(
    viaKernel('overlay', 'string, string, int, int? -> string'),
    viaKernel('overlay_binary', 'binary, binary, int, int? -> binary'),
  ),
  trim: trimmer('trim'),
  ltrim: trimmer('ltrim'),
  rtrim: trimmer('rtrim'),
  btrim: native('string, string? -> string', (x, characters = "' '") => `trim(${x}, ${characters})`),
  ascii: native('string -> int', (x) => `ascii(${x})`),
  instr: native('string, string -> int', (x, part) => `instr(${x}, ${part})`),
  contains: finder('contains', (x, part) => `regexp_matches(${x}, '^(..)*' || ${part})`),
  startswith: finder('starts_with'),
  endswith: finder('ends_with'),
  repeat: native('string, int -> string', (x, n) => `repeat(${x}, ${n})`),
  space: native('int -> string', (n) => `repeat(' ', ${n})`),
  replace: native('string, string, string? -> string', (x, from, to = "''") => `replace(${x}, ${from}, ${to})`),
  translate: native('string, string, string -> string', (x, from, to) => `translate(${x}, ${from}, ${to})`),
  reverse(args, translation, name) {
    requireCount(args, name, 1);
    if (args[0].type.kind === 'array') return typed(`list_reverse(${args[0].sql})`, args[0].type);
    return translation.kernel('reverse_text', matched('string', args, translation, name), STRING);
  },
  concat_ws(args, translation, name) {
    requireCount(args, name, 1, Number.POSITIVE_INFINITY);
    const [separator, ...parts] = args.map((arg, at) =>
      coerce(arg, at > 0 && arg.type.kind === 'array' ? arrayOf(STRING) : STRING, name, translation),
    );
    if (parts.every(({ type }) => type.kind === 'string'))
      return typed(`concat_ws(${[separator, ...parts].map(({ sql }) => sql).join(', ')}, NULL)`, STRING);
    const items = typed(
      `flatten([${parts.map(({ sql, type }) => (type.kind === 'array' ? sql : `[${sql}]`)).join(', ')}])`,
      arrayOf(STRING),
    );
    return typed(
      share([items, separator], (list, sql) => joinSql(list, { ...separator, sql })),
      STRING,
    );
  },
};
