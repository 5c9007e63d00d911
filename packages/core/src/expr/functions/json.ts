import type { DataType } from 'apache-arrow';
import { encodeJsonb } from '../../arrow/jsonb-encoder.js';
import { typeName } from '../../arrow/type-name.js';
import { invalidInput } from '../../errors.js';
import { encodeText } from '../../platform/bytes.js';
import { cast, requireKind } from '../bind/coerce.js';
import { type Bound, call, constant } from '../bound.js';
import {
  childOf,
  documentOf,
  elementsOf,
  type JsonItem,
  jsonAsBoolean,
  jsonAsFloat,
  jsonAsInteger,
  jsonAsString,
  jsonTextOf,
  rootOf,
} from '../values/json.js';
import { parseJsonPath, selectJson } from '../values/json-path.js';
import { lastResult } from '../values/last-result.js';
import { BOOLEAN, FLOAT64, INT64, isKind, JSON_TEXT, JSONB, TEXT } from '../values/types.js';
import { Failure, type Outcome, type Value } from '../values/value.js';
import { type ColumnKernel, chain, UNCHANGED } from '../vectorised/frame.js';
import { existing, findingChild, following, havingElement, OF_ITEM } from '../vectorised/json.js';
import { define, type FunctionTable, type SqlFunction, textOf } from './arguments.js';

const GET_STORED = byKey(JSONB, documentOf, UNCHANGED);

export const JSON_FUNCTIONS: FunctionTable = {
  json_get: define(2, 2, (args, name, now) =>
    call(
      'json_text',
      JSON_TEXT,
      [GET_STORED.bind(args, name, now)],
      (found: Uint8Array) => jsonTextOf(rootOf(found)),
      OF_ITEM.json,
    ),
  ),
  json_get_string: byKey(TEXT, jsonAsString, OF_ITEM.string),
  json_get_int: byKey(INT64, jsonAsInteger, OF_ITEM.integer),
  json_get_float: byKey(FLOAT64, jsonAsFloat, OF_ITEM.float),
  json_get_bool: byKey(BOOLEAN, jsonAsBoolean, OF_ITEM.boolean),
  json_extract: byPath(2, TEXT, extract, (follow) => chain(follow, OF_ITEM.json)),
  json_exists: byPath(2, BOOLEAN, (found) => found.length > 0, existing),
  json_array_length: byPath(2, INT64, arrayLength, (follow) => chain(follow, OF_ITEM.length)),
  json_array_contains: byPath(3, BOOLEAN, hasElement, havingElement),
};

function extract(found: readonly JsonItem[]): Value {
  const texts = found.map(jsonTextOf);
  return texts.length > 1 ? `[${texts.join(',')}]` : (texts[0] ?? null);
}

function arrayLength([first]: readonly JsonItem[]): Value {
  return (first && elementsOf(first)?.length) ?? null;
}

/** As in Lance, the value is a string element's text, or any element's JSON. */
function hasElement(found: readonly JsonItem[], wanted: string): boolean {
  const isWanted = (element: JsonItem): boolean => jsonAsString(element) === wanted || jsonTextOf(element) === wanted;
  return found.some((array) => elementsOf(array)?.some(isWanted));
}

function byKey(type: DataType, read: (item: JsonItem) => Value, kernel: ColumnKernel): SqlFunction {
  const compute = (document: Uint8Array, wanted: string): Value => {
    const item = childOf(rootOf(document), wanted);
    return item === undefined ? null : read(item);
  };
  return define(2, 2, ([json, written], name) => {
    const key = cast(requireKind(written, 'text', 'integer'), TEXT);
    return call(name, type, [stored(json), key], compute, chain(findingChild(textOf(key)), kernel));
  });
}

function byPath(
  count: number,
  type: DataType,
  read: (found: JsonItem[], value: string) => Value,
  kernelFor: (follow: ColumnKernel) => ColumnKernel,
): SqlFunction {
  return define(count, count, ([json, path, ...values], name) => {
    const [parse, constantPath] = [lastResult(parseJsonPath), textOf(path)];
    const known = constantPath === undefined ? undefined : parse(constantPath);
    if (known instanceof Failure) throw invalidInput(known.message);
    const args = [stored(json), requireKind(path, 'text'), ...values.map((value) => cast(value, TEXT))];
    const compute = (document: Uint8Array, written: string, value: string): Outcome => {
      const steps = parse(written);
      const found = steps instanceof Failure ? steps : selectJson(rootOf(document), steps);
      return found instanceof Failure ? found : read(found, value);
    };
    const follow = known && following(known);
    return call(name, type, args, compute, follow && kernelFor(follow));
  });
}

/** A column is read as it is stored, so no text is made of the rest of each document. */
function stored(json: Bound): Bound {
  if (isKind(json.type, 'null') || (json.kind === 'constant' && json.value === null)) return constant(JSONB, null);
  if (json.type !== JSON_TEXT) throw invalidInput(`Expected a JSON column, but found ${typeName(json.type)}`);
  if (json.kind === 'column') return { ...json, type: JSONB };
  if (json.kind === 'call' && json.name === 'json_text') return json.args[0];
  return call('json_parse', JSONB, [json], (text: string) =>
    encodeText(encodeJsonb(encodeText(text).toString('latin1')), 'latin1'),
  );
}
