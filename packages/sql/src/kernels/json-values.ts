// to_json and from_json.
import { isDatetime, isFloating, isInteger, isInterval, isNumeric, type SqlType } from '../types/sql-type.js';
import type { Zone } from '../values/zone.js';
import { type Json, parseJson, plainText, quoteJson } from './json-text.js';
import type { Kernels, Value } from './kernel.js';
import { flag, isForCorrupt, leafReader, leafWriter, salvager, type TextOptions, withOptions } from './text-options.js';

function writerOf(type: SqlType, zone: Zone, options: TextOptions): (value: Value) => string {
  const write = presentWriterOf(type, zone, options) as (value: Value) => string;
  return (value) => (value === null ? 'null' : write(value));
}

/** Spark prints a key as it has it in memory, which is plain only for these. */
function keyText(key: Value, type: SqlType, zone: Zone): string {
  if (type.kind === 'struct')
    return `[${type.fields.map((field, at) => keyText((key as Value[])[at], field.type, zone))}]`;
  if (key === null || type.kind === 'date' || isDatetime(type) || isInterval(type)) return String(key);
  if (type.kind === 'array' || type.kind === 'binary')
    throw new Error(`JSON of a map with ${type.kind} keys is not supported`);
  return type.kind === 'string' ? (key as string) : leafWriter(type, zone, {})(key);
}

function presentWriterOf(type: SqlType, zone: Zone, options: TextOptions): (value: never) => string {
  if (type.kind === 'array') {
    const item = writerOf(type.element, zone, options);
    return (items: Value[]) => `[${items.map(item).join(',')}]`;
  }
  if (type.kind === 'map') {
    const value = writerOf(type.value, zone, options);
    return (entries: Value[][]) =>
      `{${entries.map((entry) => `${quoteJson(keyText(entry[0], type.key, zone))}:${value(entry[1])}`).join(',')}}`;
  }
  if (type.kind === 'struct') {
    const skipsNulls = flag(options, 'ignorenullfields', true);
    const members = type.fields.map((field) => ({
      key: quoteJson(field.name),
      write: writerOf(field.type, zone, options),
    }));
    return (values: Value[]) =>
      `{${members.flatMap(({ key, write }, at) => (skipsNulls && values[at] === null ? [] : `${key}:${write(values[at])}`)).join(',')}}`;
  }
  if (type.kind === 'binary') return (bytes: Uint8Array) => `"${Buffer.from(bytes).toString('base64')}"`;
  const toText = leafWriter(type, zone, options);
  const isBare = (value: Value): boolean =>
    type.kind === 'boolean' || (isNumeric(type) && Number.isFinite(Number(value)));
  return (value: Value) => (isBare(value) ? toText(value) : quoteJson(toText(value)));
}

/** Undefined where the JSON does not fit the type. A struct's field is then null, but an array or a map is lost whole. */
type Reader = (json: Json, misfits: { count: number }) => Value | undefined;

function readerOf(type: SqlType, zone: Zone, options: TextOptions): Reader {
  const read = presentReaderOf(type, zone, options);
  return (json, misfits) => {
    const value = json.type === 'null' ? null : read(json, misfits);
    misfits.count += Number(value === undefined);
    return value;
  };
}

function whole(items: readonly (Value | undefined)[]): readonly Value[] | undefined {
  return items.includes(undefined) ? undefined : (items as Value[]);
}

function presentReaderOf(type: SqlType, zone: Zone, options: TextOptions): Reader {
  if (type.kind === 'string') return plainText;
  if (type.kind === 'array') {
    const read = readerOf(type.element, zone, options);
    return (json, misfits) =>
      json.type === 'array' ? whole(json.items.map((item) => read(item, misfits))) : undefined;
  }
  if (type.kind === 'map') {
    const read = readerOf(type.value, zone, options);
    return (json, misfits) =>
      json.type === 'object'
        ? whole(json.members.map(([key, value]) => whole([key, read(value, misfits)])))
        : undefined;
  }
  if (type.kind === 'struct') {
    const readers = type.fields.map((field) => readerOf(field.type, zone, options));
    return (json, misfits) => {
      if (json.type !== 'object') return undefined;
      const members = new Map(json.members);
      return type.fields.map(({ name }, at) => {
        const member = isForCorrupt(name, options) ? undefined : members.get(name);
        return (member && readers[at](member, misfits)) ?? null;
      });
    };
  }
  const fromText = leafReader(type, zone, options);
  return (json) => {
    if (json.type === 'array' || json.type === 'object') return undefined;
    const isWhole = json.type === 'number' && !/[.e]/i.test(json.text);
    if (type.kind === 'binary') return json.type === 'string' ? Buffer.from(json.text, 'base64') : undefined;
    if (type.kind === 'timestamp' && isWhole) return json.text.length < 13 ? BigInt(json.text) * 1_000_000n : undefined;
    const takesText = isDatetime(type) || isInterval(type) || type.kind === 'decimal';
    const fits =
      json.type === 'string'
        ? takesText || (isFloating(type) && /^(NaN|[+-]?(Infinity|INF))$/.test(json.text))
        : json.type === 'boolean'
          ? type.kind === 'boolean'
          : isNumeric(type) && (isWhole || !isInteger(type));
    return fits ? fromText(json.text) : undefined;
  };
}

export const JSON_CONVERSION_KERNELS: Kernels = {
  to_json: withOptions(({ types, zone }, options) => writerOf(types[0], zone, options)),
  from_json: withOptions(({ result, zone }, options) => {
    const [read, salvage] = [readerOf(result, zone, options), salvager(result, options)];
    const allowsZeros = flag(options, 'allownumericleadingzeros');
    return (text: string) => {
      if (text.trim() === '') return null;
      const [json, misfits] = [parseJson(text, allowsZeros), { count: 0 }];
      const isLoneItem = json?.type === 'object' && result.kind === 'array' && result.element.kind === 'struct';
      const value = json && read(isLoneItem ? { type: 'array', items: [json] } : json, misfits);
      return json && json.type !== 'null' && misfits.count === 0 ? value : salvage(text, value);
    };
  }),
};
