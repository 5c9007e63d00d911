// schema_of_json and schema_of_csv. Their text is a constant, so they are worked out before the query runs.
import { invalidInput } from '@pennon/core/adapter';
import { csvSplitter } from '../../kernels/csv.js';
import { type Json, parseJson } from '../../kernels/json-text.js';
import { parseExact } from '../../kernels/numbers.js';
import { flag, leafReader, type TextOptions } from '../../kernels/text-options.js';
import { spend } from '../../syntax/effort.js';
import { quoteName } from '../../syntax/render.js';
import * as types from '../../types/sql-type.js';
import { BIGINT, BOOLEAN, DOUBLE, type SqlType, STRING, VOID } from '../../types/sql-type.js';
import { widerType } from '../../types/widen.js';
import { UTC } from '../../values/zone.js';

function decimalOf(text: string): SqlType {
  const { digits, scale } = parseExact(text) ?? { digits: 0n, scale: -1 };
  const precision = Math.max(String(digits).replace('-', '').length, scale);
  return scale >= 0 && precision <= types.MAX_PRECISION ? types.decimal(precision, scale) : DOUBLE;
}

const reads = (type: SqlType, text: string, options: TextOptions): boolean =>
  leafReader(type, UTC, options)(text) !== undefined;

function structOfAll(members: readonly (readonly [string, SqlType])[]): SqlType {
  spend(members.length);
  const byName = new Map<string, SqlType>();
  for (const [name, type] of members) byName.set(name, merged(byName.get(name) ?? VOID, type));
  return types.structOf([...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, type]) => ({ name, type })));
}

/** Text holds what nothing else does. */
function merged(a: SqlType, b: SqlType): SqlType {
  if (a.kind === 'array' && b.kind === 'array') return types.arrayOf(merged(a.element, b.element));
  if (a.kind === 'struct' && b.kind === 'struct')
    return structOfAll([...a.fields, ...b.fields].map(({ name, type }) => [name, type]));
  return widerType(a, b, false) ?? STRING;
}

function typeOfJson(json: Json, options: TextOptions): SqlType {
  spend();
  if (json.type === 'array')
    return types.arrayOf(json.items.map((item) => typeOfJson(item, options)).reduce(merged, VOID));
  if (json.type === 'object')
    return structOfAll(json.members.map(([name, value]) => [name, typeOfJson(value, options)]));
  if (json.type === 'null') return VOID;
  if (json.type === 'string' && flag(options, 'prefersdecimal') && parseExact(json.text)) return decimalOf(json.text);
  if (json.type === 'string')
    return flag(options, 'infertimestamp') && reads(types.TIMESTAMP, json.text, options) ? types.TIMESTAMP : STRING;
  if (flag(options, 'primitivesasstring')) return STRING;
  if (json.type === 'boolean') return BOOLEAN;
  if (/[.e]/i.test(json.text)) return flag(options, 'prefersdecimal') ? decimalOf(json.text) : DOUBLE;
  return reads(BIGINT, json.text, options) ? BIGINT : decimalOf(json.text);
}

/** As Spark writes a type in SQL. Where there were only nulls it says STRING, and it leaves out empty structs. */
function schemaText(type: SqlType): string | undefined {
  if (type.kind === 'array') {
    const item = schemaText(type.element);
    return item && `ARRAY<${item}>`;
  }
  if (type.kind !== 'struct') return types.typeText(type.kind === 'void' ? STRING : type).toUpperCase();
  const fields = type.fields.flatMap(({ name, type }) => {
    const text = schemaText(type);
    return text === undefined ? [] : `${/^[a-z_]\w*$/i.test(name) ? name : quoteName(name)}: ${text}`;
  });
  return fields.length === 0 ? undefined : `STRUCT<${fields.join(', ')}>`;
}

export function schemaOfJson(text: string, options: TextOptions): string {
  if (text.trim() === '') return 'STRING';
  const json = parseJson(text, flag(options, 'allownumericleadingzeros'));
  if (json === undefined) throw invalidInput(`'${text.slice(0, 100)}' is not JSON`);
  return schemaText(typeOfJson(json, options)) ?? (json.type === 'array' ? 'ARRAY<STRUCT<>>' : 'STRUCT<>');
}

function typeOfCell(cell: string | null, options: TextOptions): SqlType {
  spend();
  if (!cell || cell === options.nullvalue) return STRING;
  if (/^[+-]?\d+$/.test(cell)) return [types.INT, BIGINT].find((type) => reads(type, cell, options)) ?? decimalOf(cell);
  if (/^(true|false)$/i.test(cell)) return BOOLEAN;
  const withDates = { dateformat: 'yyyy-MM-dd', ...options };
  return [DOUBLE, types.DATE, types.TIMESTAMP].find((type) => reads(type, cell, withDates)) ?? STRING;
}

export function schemaOfCsv(text: string, options: TextOptions): string {
  const fields = csvSplitter(options)(text).map((cell, at) => ({ name: `_c${at}`, type: typeOfCell(cell, options) }));
  return schemaText(types.structOf(fields)) as string;
}
