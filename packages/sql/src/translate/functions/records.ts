// Between values and the text of JSON or CSV.
import { invalidInput } from '@pennon/core/adapter';
import { Refusal } from '../../kernels/kernel.js';
import type { TextOptions } from '../../kernels/text-options.js';
import { notSupported } from '../../syntax/cursor.js';
import { spend } from '../../syntax/effort.js';
import { parseSchemaText } from '../../syntax/parse-type.js';
import { childTypes, holds, isNested, type SqlType, STRING } from '../../types/sql-type.js';
import { wrongType } from '../typed/coerce.js';
import { constant, requireConstant, type Typed } from '../typed/typed.js';
import { schemaOfCsv, schemaOfJson } from './infer-schema.js';
import { constantText, type Functions, matched, type SqlFunction } from './signature.js';

const TIMES = 'dateFormat timestampFormat timestampNTZFormat timeZone';
const MALFORMED = 'mode columnNameOfCorruptRecord';
const CELLS = 'sep delimiter quote escape nullValue ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace';
const JSON_READING = `${TIMES} ${MALFORMED} allowNumericLeadingZeros primitivesAsString prefersDecimal inferTimestamp`;
const OPTION_NAMES: Readonly<Record<string, string>> = {
  from_json: JSON_READING,
  schema_of_json: JSON_READING,
  to_json: `${TIMES} ignoreNullFields`,
  from_csv: `${TIMES} ${MALFORMED} ${CELLS}`,
  schema_of_csv: `${TIMES} ${MALFORMED} ${CELLS}`,
  to_csv: `${TIMES} ${CELLS} emptyValue quoteAll`,
};

function optionsOf(map: Typed | undefined, name: string): TextOptions {
  if (map === undefined) return {};
  if (
    map.type.kind !== 'map' ||
    childTypes(childTypes(map.type)[0]).some(({ kind }) => kind !== 'string' && kind !== 'void')
  )
    throw wrongType(map, 'a map of strings for its options', name);
  const { entries } = requireConstant(map, `The options of ${name}`);
  if (entries === undefined) throw notSupported(`For the options of ${name}, anything but a map of literals`);
  const known = OPTION_NAMES[name].split(' ');
  const unknown = Object.keys(entries).find((key) => !known.some((each) => each.toLowerCase() === key.toLowerCase()));
  if (unknown !== undefined) throw notSupported(`The option '${unknown}' of ${name}`, `Known: ${known.join(', ')}`);
  return Object.fromEntries(Object.entries(entries).map(([key, value]) => [key.toLowerCase(), value]));
}

const optionsArgument = (map: Typed | undefined, name: string): Typed =>
  constant(JSON.stringify(optionsOf(map, name)), STRING);

function reader(wanted: string, takes: (type: SqlType) => boolean): SqlFunction {
  return (args, translation, name) => {
    const [text, , options] = matched('string, any, any?', args, translation, name);
    const type = parseSchemaText(constantText(args[1], `The schema of ${name}`));
    if (!takes(type)) throw invalidInput(`${name} needs the schema of ${wanted}`);
    return translation.kernel(name, [text, optionsArgument(options, name)], type);
  };
}

function writer(wanted: string, takes: (type: SqlType) => boolean): SqlFunction {
  return (args, translation, name) => {
    const [value, options] = matched('any, any?', args, translation, name);
    if (!takes(value.type)) throw wrongType(value, wanted, name);
    if (name === 'to_csv' && (holds(value.type, 'binary') || childTypes(value.type).some(isNested)))
      throw notSupported(`A binary, an array, a map or a struct as a field for ${name}`);
    return translation.kernel(name, [value, optionsArgument(options, name)], STRING);
  };
}

function inferrer(infer: (text: string, options: TextOptions) => string): SqlFunction {
  return (args, translation, name) => {
    const [sample, options] = matched('any, any?', args, translation, name);
    const text = constantText(sample, `The text for ${name}`);
    spend(text.length >> 2);
    try {
      return constant(infer(text, optionsOf(options, name)), STRING);
    } catch (error) {
      throw error instanceof Refusal ? invalidInput(error.message) : error;
    }
  };
}

export const RECORDS: Functions = {
  from_json: reader(
    'a struct, an array, or a map with string keys',
    (type) => isNested(type) && (type.kind !== 'map' || type.key.kind === 'string'),
  ),
  from_csv: reader('a struct of plain values', (type) => type.kind === 'struct' && !childTypes(type).some(isNested)),
  to_json: writer('a struct, an array or a map', isNested),
  to_csv: writer('a struct', ({ kind }) => kind === 'struct'),
  schema_of_json: inferrer(schemaOfJson),
  schema_of_csv: inferrer(schemaOfCsv),
};
