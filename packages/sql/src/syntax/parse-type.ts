import * as types from '../types/sql-type.js';
import {
  INTERVAL_UNITS,
  type IntervalType,
  type IntervalUnit,
  type SqlField,
  type SqlType,
} from '../types/sql-type.js';
import { Cursor, notSupported } from './cursor.js';

const PLAIN_TYPES: ReadonlyMap<string, SqlType> = new Map([
  ['VOID', types.VOID],
  ['BOOLEAN', types.BOOLEAN],
  ['TINYINT', types.TINYINT],
  ['BYTE', types.TINYINT],
  ['SMALLINT', types.SMALLINT],
  ['SHORT', types.SMALLINT],
  ['INT', types.INT],
  ['INTEGER', types.INT],
  ['BIGINT', types.BIGINT],
  ['LONG', types.BIGINT],
  ['FLOAT', types.FLOAT],
  ['REAL', types.FLOAT],
  ['DOUBLE', types.DOUBLE],
  ['STRING', types.STRING],
  ['BINARY', types.BINARY],
  ['DATE', types.DATE],
  ['TIMESTAMP', types.TIMESTAMP],
  ['TIMESTAMP_LTZ', types.TIMESTAMP],
  ['TIMESTAMP_NTZ', types.TIMESTAMP_NTZ],
]);

export function parseType(cursor: Cursor): SqlType {
  if (cursor.accept('TIMESTAMP WITHOUT TIME ZONE')) return types.TIMESTAMP_NTZ;
  if (cursor.accept('TIMESTAMP WITH LOCAL TIME ZONE')) return types.TIMESTAMP;
  if (cursor.sees('STRUCT <>', 'STRUCT < >')) throw notSupported('A struct without fields');
  const plain = PLAIN_TYPES.get(cursor.peek().key);
  if (plain !== undefined) {
    cursor.next();
    cursor.refuse('COLLATE');
    return plain;
  }
  if (cursor.sees('VARIANT', 'TIME', 'GEOMETRY', 'GEOGRAPHY')) throw notSupported(`The type ${cursor.peek().key}`);
  if (cursor.accept('DECIMAL', 'DEC', 'NUMERIC')) return parseDecimalType(cursor);
  if (cursor.accept('VARCHAR', 'CHAR', 'CHARACTER')) {
    cursor.inParentheses(() => cursor.integer());
    return types.STRING;
  }
  if (cursor.accept('INTERVAL')) {
    const interval = parseIntervalFields(cursor);
    if (interval) return interval;
    throw notSupported('The type INTERVAL without units', 'Name them, as in INTERVAL DAY TO SECOND');
  }
  const container = cursor.take('ARRAY <', 'MAP <', 'STRUCT <') ?? cursor.fail('a type');
  const type = cursor.nested((): SqlType => {
    if (container === 'STRUCT <') return types.structOf(cursor.list(() => parseField(cursor)));
    const first = parseType(cursor);
    if (container === 'ARRAY <') return types.arrayOf(first);
    cursor.expect(',');
    return types.mapOf(first, parseType(cursor));
  });
  cursor.expect('>');
  return type;
}

/** The CHAR(n) or VARCHAR(n) that comes next, as DESCRIBE shows it. */
export function peekDeclaredText(cursor: Cursor): string | undefined {
  if (!cursor.sees('VARCHAR (', 'CHAR (', 'CHARACTER (')) return undefined;
  return `${cursor.sees('VARCHAR') ? 'varchar' : 'char'}(${Number(cursor.peek(2).text)})`;
}

function parseDecimalType(cursor: Cursor): SqlType {
  const { start } = cursor;
  const [precision, scale = 0, extra] = cursor.sees('(')
    ? cursor.inParentheses(() => cursor.list(() => cursor.integer()))
    : [10];
  if (precision < 1 || precision > types.MAX_PRECISION || scale > precision || extra !== undefined)
    throw cursor.error('a decimal has a precision from 1 to 38, and a scale that is no greater', start);
  return types.decimal(precision, scale);
}

/** `DAY` or `DAY TO SECOND`. */
export function parseIntervalFields(cursor: Cursor): IntervalType | undefined {
  const unit = (): IntervalUnit | undefined => INTERVAL_UNITS.find((name) => cursor.accept(name.toUpperCase()));
  const { start } = cursor;
  const from = unit();
  if (from === undefined) return undefined;
  const to = cursor.accept('TO') ? (unit() ?? cursor.fail('a unit, such as SECOND')) : from;
  const [first, last] = [INTERVAL_UNITS.indexOf(from), INTERVAL_UNITS.indexOf(to)];
  if (first > last || first < 2 !== last < 2) throw cursor.error(`no interval goes from ${from} to ${to}`, start);
  return { kind: first < 2 ? 'months' : 'duration', from, to };
}

/** Only a table's column can be a key, and for one `onKey` hears of that. */
export function parseField(
  cursor: Cursor,
  name: string = cursor.identifier(),
  onKey?: (name: string) => void,
): SqlField {
  cursor.accept(':');
  const declared = peekDeclaredText(cursor);
  let field: SqlField = { name, type: parseType(cursor), ...(declared && { declared }) };
  for (;;) {
    if (onKey && cursor.accept('PRIMARY KEY NOT ENFORCED', 'PRIMARY KEY')) onKey(name);
    cursor.refuse('DEFAULT', 'GENERATED', 'COLLATE', 'PRIMARY KEY', 'UNIQUE', 'REFERENCES', 'CHECK', 'FIRST', 'AFTER');
    if (cursor.accept('NOT NULL')) field = { ...field, notNull: true };
    else if (cursor.accept('COMMENT')) field = { ...field, comment: cursor.string() };
    else return field;
  }
}

/** A type, or the fields of a struct as in `a INT, b STRING`. */
export function parseSchemaText(text: string): SqlType {
  const cursor = new Cursor(text);
  const isType = ['<', '<>', '('].includes(cursor.peek(1).key) || cursor.peek(1).type === 'end';
  const type = isType ? parseType(cursor) : types.structOf(cursor.list(() => parseField(cursor)));
  return cursor.peek().type === 'end' ? type : cursor.fail('the end of the schema');
}
