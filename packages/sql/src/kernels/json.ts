import { isDatetime, isFloating, isInteger, isNumeric, type SqlType, STRING } from '../types/sql-type.js';
import { findZone, type Zone } from '../values/zone.js';
import { castValue } from './cast.js';
import { formatterOf } from './date-pattern.js';
import { type Json, jsonText, parseJson, plainText, quoteJson } from './json-text.js';
import { type Kernels, kernel, memoized, Refusal, type Value } from './kernel.js';

/** A key, an index, or null for every item. */
type Step = string | number | null;

function parsePath(path: string): Step[] | undefined {
  const steps = [...path.slice(1).matchAll(/\[(\d+)\]|\['([^'?]+)'\]|\[\*\]|\.([^.[]+)/gy)];
  if (!path.startsWith('$') || steps.reduce((length, [step]) => length + step.length, 1) !== path.length)
    return undefined;
  const parsed = steps.map(([, index, quoted, key]) => (index === undefined ? (quoted ?? key ?? null) : Number(index)));
  if (parsed.includes('*') || parsed.filter((step) => step === null).length > 1)
    throw new Error(`The JSON path '${path.slice(0, 100)}' is not supported`);
  return parsed;
}

function follow(json: Json | undefined, [step, ...rest]: readonly Step[]): Json | undefined {
  if (json === undefined || step === undefined) return json;
  if (typeof step === 'string') {
    const member =
      json.type === 'object' ? json.members.find(([key, value]) => key === step && value.type !== 'null') : undefined;
    return follow(member?.[1], rest);
  }
  if (json.type !== 'array') return undefined;
  if (step !== null) return follow(json.items[step], rest);
  const items = json.items.flatMap((item) => follow(item, rest) ?? []);
  // Spark unwraps a lone match, but leaves a string its quotes.
  return items.length > 1
    ? { type: 'array', items }
    : items[0]?.type === 'string'
      ? { type: 'boolean', text: jsonText(items[0]) }
      : items[0];
}

function writerOf(type: SqlType, zone: Zone): (value: Value) => string {
  const write = presentWriterOf(type, zone) as (value: Value) => string;
  return (value) => (value === null ? 'null' : write(value));
}

function presentWriterOf(type: SqlType, zone: Zone): (value: never) => string {
  if (type.kind === 'array') {
    const item = writerOf(type.element, zone);
    return (items: Value[]) => `[${items.map(item).join(',')}]`;
  }
  if (type.kind === 'map') {
    if (type.key.kind !== 'string' && !isInteger(type.key))
      throw new Error(`JSON of a map with ${type.key.kind} keys is not supported`);
    const value = writerOf(type.value, zone);
    return (entries: Value[][]) =>
      `{${entries.map((entry) => `${quoteJson(String(entry[0]))}:${value(entry[1])}`).join(',')}}`;
  }
  if (type.kind === 'struct') {
    const members = type.fields.map((field) => ({ key: quoteJson(field.name), write: writerOf(field.type, zone) }));
    return (values: Value[]) =>
      `{${members.flatMap(({ key, write }, at) => (values[at] === null ? [] : `${key}:${write(values[at])}`)).join(',')}}`;
  }
  if (type.kind === 'binary') return (bytes: Uint8Array) => `"${Buffer.from(bytes).toString('base64')}"`;
  if (type.kind === 'timestamp') return formatterOf(`"yyyy-MM-dd'T'HH:mm:ss.SSSXXX"`, zone);
  if (type.kind === 'timestamp_ntz') return formatterOf(`"yyyy-MM-dd'T'HH:mm:ss.SSS"`, findZone('UTC') as Zone);
  const toText = castValue(type, STRING, zone) as (value: Value) => string;
  const isBare = (value: Value): boolean =>
    type.kind === 'boolean' || (isNumeric(type) && Number.isFinite(Number(value)));
  return (value: Value) => (isBare(value) ? toText(value) : quoteJson(toText(value)));
}

/** Undefined where the JSON does not fit the type. A struct's field is then null, but an array or a map is lost whole. */
function read(json: Json, type: SqlType, zone: Zone): Value | undefined {
  const whole = <T>(items: readonly (T | undefined)[]): readonly T[] | undefined =>
    items.includes(undefined) ? undefined : (items as T[]);
  if (json.type === 'null') return null;
  if (type.kind === 'string') return plainText(json);
  if (json.type === 'array')
    return type.kind === 'array' ? whole(json.items.map((item) => read(item, type.element, zone))) : undefined;
  if (json.type === 'object' && type.kind === 'map') {
    const values = whole(json.members.map(([, value]) => read(value, type.value, zone)));
    return values && json.members.map(([key], at) => [key, values[at]]);
  }
  if (json.type === 'object') {
    if (type.kind !== 'struct') return undefined;
    return type.fields.map(
      (field) =>
        read(
          json.members.findLast(([key]) => key === field.name)?.[1] ?? { type: 'null', text: '' },
          field.type,
          zone,
        ) ?? null,
    );
  }
  const isWhole = json.type === 'number' && !/[.e]/i.test(json.text);
  if (type.kind === 'binary') return json.type === 'string' ? Buffer.from(json.text, 'base64') : undefined;
  if (type.kind === 'timestamp' && isWhole) return BigInt(json.text) * 1_000_000n;
  const fits =
    json.type === 'string'
      ? isDatetime(type) ||
        type.kind === 'decimal' ||
        (isFloating(type) && /^(NaN|[+-]?(Infinity|INF))$/.test(json.text))
      : json.type === 'boolean'
        ? type.kind === 'boolean'
        : isNumeric(type) && (isWhole || !isInteger(type));
  try {
    return fits ? castValue(STRING, type, zone)(json.text) : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

export const JSON_KERNELS: Kernels = {
  get_json_object: {
    signature: 'string, string -> string',
    create() {
      const stepsOf = memoized(parsePath);
      return (text: string, path: string) => {
        const steps = stepsOf(path);
        const found = steps && follow(parseJson(text), steps);
        return found && plainText(found);
      };
    },
  },
  json_field: {
    create() {
      const parsed = memoized(parseJson);
      return (text: string, key: string) => {
        const found = follow(parsed(text), [key]);
        return found && plainText(found);
      };
    },
  },
  json_array_length: kernel('string -> int', (text: string) => {
    const json = parseJson(text);
    return json?.type === 'array' ? json.items.length : undefined;
  }),
  json_object_keys: kernel('string -> array<string>', (text: string) => {
    const json = parseJson(text);
    return json?.type === 'object' ? json.members.map(([key]) => key) : undefined;
  }),
  to_json: { create: ({ types, zone }) => writerOf(types[0], zone) },
  from_json: {
    create:
      ({ result, zone }) =>
      (text: string) => {
        const json = parseJson(text);
        const isLoneItem = json?.type === 'object' && result.kind === 'array' && result.element.kind === 'struct';
        const value = json && read(isLoneItem ? { type: 'array', items: [json] } : json, result, zone);
        return value ?? (result.kind === 'struct' && text.trim() !== '' ? result.fields.map(() => null) : null);
      },
  },
};
