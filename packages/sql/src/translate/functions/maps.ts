// Maps and structs.
import { invalidInput } from '@pennon/core/adapter';
import { notSupported } from '../../syntax/cursor.js';
import {
  arrayOf,
  BOOLEAN,
  entryOf,
  INT,
  isInteger,
  type MapType,
  mapOf,
  STRING,
  structOf,
  VOID,
} from '../../types/sql-type.js';
import { cast } from '../typed/cast.js';
import { coerce, commonType, unify, wrongType } from '../typed/coerce.js';
import { memberOf } from '../typed/member.js';
import type { Translation } from '../typed/translation.js';
import { fieldSql, requireOrderable, share, structSql, type Typed, typed } from '../typed/typed.js';
import { arrayArgument, itemAt } from './arrays.js';
import { constantText, type Functions, named, requireCount, type SqlFunction } from './signature.js';

type TypedMap = Typed & { readonly type: MapType };

export function mapArgument(value: Typed, name: string): TypedMap {
  if (value.type.kind !== 'map') throw wrongType(value, 'a map', name);
  return value as TypedMap;
}

/** `entries` is a list of keys and values. A null or repeated key is an error. */
export function checkedMap(entries: string, type: MapType, translation: Translation): Typed {
  requireOrderable({ type: type.key }, 'The key of a map');
  return translation.kernel('checked_map', [typed(entries, type)], type);
}

export function struct(fields: readonly (Typed & { readonly name: string })[]): Typed {
  if (fields.length === 0) throw notSupported('A struct without fields');
  return {
    sql: structSql(fields.map(({ sql }) => sql)),
    type: structOf(fields.map(({ name, type }) => ({ name, type }))),
  };
}

export function entrySql(map: string, key: string): string {
  return `list_extract(${map}, list_position(list_transform(${map}, lambda entry: ${fieldSql('entry', 0)}), ${key}))`;
}

function withKey(map: TypedMap, key: Typed, translation: Translation, name: string): Typed[] {
  const type = name === '[]' ? map.type.key : commonType([map.type.key, key.type], name, false);
  return [cast(map, mapOf(type, map.type.value), translation), coerce(key, type, name, translation)];
}

const lookUp: SqlFunction = (args, translation, name) => {
  requireCount(args, name, 2);
  const [container, key] = args;
  if (container.type.kind === 'map')
    return typed(
      fieldSql(share(withKey(container as TypedMap, key, translation, name), entrySql), 1),
      container.type.value,
    );
  const isMember =
    container.type.kind === 'struct' ||
    (container.type.kind === 'array' && container.type.element.kind === 'struct' && key.type.kind === 'string');
  if (name === '[]' && isMember) return memberOf(container, constantText(key, 'The name of a field'));
  if (name === '[]' && !isInteger(key.type) && key.type.kind !== 'void')
    throw wrongType(key, 'an integer', 'The index of an array');
  return itemAt(
    arrayArgument(container, name),
    coerce(key, INT, name, translation),
    name === '[]' ? 0 : 1,
    name !== 'try_element_at',
  );
};

function pairs(args: readonly Typed[], name: string): [Typed[], Typed[]] {
  if (args.length % 2 !== 0) throw invalidInput(`${name} takes an even number of arguments`);
  return [args.filter((_, at) => at % 2 === 0), args.filter((_, at) => at % 2 === 1)];
}

function ofMap(build: (map: TypedMap) => Typed): SqlFunction {
  return (args, _, name) => {
    requireCount(args, name, 1);
    return build(mapArgument(args[0], name));
  };
}

export const MAPS: Functions = {
  ...named('[] element_at try_element_at', lookUp),
  named_struct(args, _, name) {
    const [names, values] = pairs(args, name);
    return struct(values.map((value, at) => ({ ...value, name: constantText(names[at], 'The name of a field') })));
  },
  map(args, translation, name) {
    const [keys, values] = pairs(args, name).map((each) => unify(each, name, translation));
    const type = mapOf(keys[0]?.type ?? VOID, values[0]?.type ?? VOID);
    const entries = `[${keys.map((key, at) => structSql([key.sql, values[at].sql])).join(', ')}]`;
    const areSound =
      type.key.kind === 'string' && new Set(keys.flatMap(({ literal }) => literal ?? [])).size === keys.length;
    if (!areSound && keys.length > 0) return checkedMap(entries, type, translation);
    const texts = values.flatMap(({ literal }, at) =>
      typeof literal === 'string' ? [[keys[at].literal, literal]] : [],
    );
    return { ...typed(entries, type), entries: texts.length === keys.length ? Object.fromEntries(texts) : undefined };
  },
  map_keys: ofMap(({ sql, type }) =>
    typed(`list_transform(${sql}, lambda entry: ${fieldSql('entry', 0)})`, arrayOf(type.key)),
  ),
  map_values: ofMap(({ sql, type }) =>
    typed(`list_transform(${sql}, lambda entry: ${fieldSql('entry', 1)})`, arrayOf(type.value)),
  ),
  map_entries: ofMap(({ sql, type }) => ({ sql, type: arrayOf(entryOf(type)) })),
  map_contains_key(args, translation, name) {
    requireCount(args, name, 2);
    if (args[1].type.kind === 'void') throw wrongType(args[1], 'a key with a type', name);
    const build = (map: string, key: string): string =>
      `list_contains(list_transform(${map}, lambda entry: ${fieldSql('entry', 0)}), ${key})`;
    return typed(share(withKey(mapArgument(args[0], name), args[1], translation, name), build), BOOLEAN);
  },
  map_from_arrays(args, translation, name) {
    requireCount(args, name, 2);
    const [keys, values] = args.map((arg) => arrayArgument(arg, name));
    requireOrderable(keys, 'The key of a map');
    return translation.kernel(name, args, mapOf(keys.type.element, values.type.element));
  },
  map_from_entries(args, translation, name) {
    requireCount(args, name, 1);
    const { element } = arrayArgument(args[0], name).type;
    if (element.kind !== 'struct' || element.fields.length !== 2)
      throw wrongType(args[0], 'an array of structs with two fields', name);
    return checkedMap(args[0].sql, mapOf(element.fields[0].type, element.fields[1].type), translation);
  },
  map_concat(args, translation, name) {
    if (args.length === 0) return typed('[]', mapOf(STRING, STRING));
    const maps = unify(
      args.map((arg) => mapArgument(arg, name)),
      name,
      translation,
    );
    const joined = share(
      maps,
      (...sql) =>
        `CASE WHEN ${sql.map((map) => `${map} IS NOT NULL`).join(' AND ')} THEN flatten([${sql.join(', ')}]) END`,
    );
    return checkedMap(joined, maps[0].type as MapType, translation);
  },
};
