import { childTypes, type SqlType, STRING, typeText } from '../types/sql-type.js';
import { UTC } from '../values/zone.js';
import { castValue } from './cast.js';
import type { Value } from './kernel.js';

const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** Writes SQL that gives exactly this value and type, whatever the session's time zone. */
export function literalWriter(type: SqlType): (value: Value) => string {
  const name = typeText(type, (field) => `\`${field.replaceAll('`', '``')}\``);
  const members = (type.kind === 'map' ? [type.key, type.value] : childTypes(type)).map(literalWriter);
  const listed = (values: Value): string =>
    (values as Value[]).map((value, at) => members[at % members.length](value)).join(', ');
  const toText = castValue(type, STRING, UTC) as (value: Value) => string;
  return (value) => {
    if (value === null) return `CAST(NULL AS ${name})`;
    switch (type.kind) {
      case 'string':
        return quoted(value as string);
      case 'int':
      case 'boolean':
        return String(value);
      case 'bigint':
        return `${value}L`;
      case 'binary':
        return `X'${Buffer.from(value as Uint8Array).toString('hex')}'`;
      case 'timestamp':
        return `timestamp_micros(${value}L)`;
      case 'array':
      case 'struct':
        return `CAST(${type.kind}(${listed(value)}) AS ${name})`;
      case 'map':
        return `CAST(map(${(value as Value[]).map(listed).join(', ')}) AS ${name})`;
      default:
        return `CAST(${quoted(toText(value))} AS ${name})`;
    }
  };
}
