import {
  DataType,
  Field,
  FixedSizeList,
  Float16,
  Float32,
  Float64,
  LargeBinary,
  LargeUtf8,
  Schema,
  Type,
} from 'apache-arrow';
import { typeName } from '../arrow/type-name.js';
import { isText, mapType, withFieldType } from '../arrow/types.js';
import { inContext, invalidInput } from '../errors.js';
import { findField } from '../expr/names.js';
import { BLOB_KEY } from '../file/schema.js';
import { type ColumnProperties, encodingKeyOf, parseColumnProperties } from '../options/column-properties.js';
import { policyOf } from '../options/policy.js';
import { parseValue } from '../options/setting.js';
import { WRITE_SETTINGS } from '../options/settings.js';

/** Lance gives these to columns that it computes. */
const RESERVED_NAMES = ['_rowid', '_rowaddr', '_rowoffset', '_row_created_at_version', '_row_last_updated_at_version'];

/**
 * Gives columns the types that table properties ask for. `given` properties must each name a column;
 * those that the table has `kept` apply only to the columns that are there.
 */
export function withColumnProperties(
  schema: Schema,
  given: ReadonlyMap<string, string>,
  kept: ReadonlyMap<string, string>,
): Schema {
  const fields = [...schema.fields];
  const named = parseColumnProperties(given);
  for (const [name, properties] of parseColumnProperties(new Map([...kept, ...given]))) {
    if (!named.has(name) && !fields.some((field) => field.name.toLowerCase() === name.toLowerCase())) continue;
    try {
      const index = findField(fields, name);
      fields[index] = asLargeText(asBlob(asVector(fields[index], properties), properties), properties);
    } catch (error) {
      throw inContext(`The table properties of '${name}'`, error);
    }
  }
  return new Schema(fields, schema.metadata);
}

function asVector(field: Field, { vectorSize, float16 }: ColumnProperties): Field {
  if (vectorSize === undefined && !float16) return field;
  const { type } = field;
  const size = vectorSize ?? (DataType.isFixedSizeList(type) ? type.listSize : undefined);
  if (size === undefined) throw invalidInput("half floats need 'arrow.fixed-size-list.size' as well");
  const isList = [Type.List, Type.LargeList, Type.FixedSizeList].includes(type.typeId);
  const item = isList ? type.children[0].type : type;
  const numeric = DataType.isFloat(item) || DataType.isInt(item) || DataType.isDecimal(item);
  if (!DataType.isNull(item) && !(isList && numeric)) throw wrongType(field, 'a vector', 'a list of numbers');
  const wide = DataType.isInt(item) ? new Float64() : DataType.isFloat(item) ? item : new Float32();
  return withFieldType(field, new FixedSizeList(size, new Field('item', float16 ? new Float16() : wide, true)));
}

function asBlob(field: Field, { encoding }: ColumnProperties): Field {
  if (encoding === undefined) return field;
  if (![Type.Binary, Type.LargeBinary, Type.Null].includes(field.typeId)) throw wrongType(field, 'a blob', 'binary');
  return new Field(field.name, new LargeBinary(), field.nullable, new Map(field.metadata).set(BLOB_KEY, 'true'));
}

function asLargeText(field: Field, { largeVarChar }: ColumnProperties): Field {
  if (!largeVarChar) return field;
  if (!isText(field.type) && field.typeId !== Type.Null) throw wrongType(field, 'a large string', 'text');
  return withFieldType(field, new LargeUtf8());
}

function wrongType(field: Field, wanted: string, needed: string): Error {
  return invalidInput(`${wanted} column must be ${needed}, not ${typeName(field.type)}`);
}

export function withLargeOffsets(schema: Schema): Schema {
  const enlarge = (type: DataType): DataType => {
    if (type.typeId === Type.Utf8) return new LargeUtf8();
    return type.typeId === Type.Binary ? new LargeBinary() : type;
  };
  return new Schema(
    schema.fields.map((field) => withFieldType(field, mapType(field.type, enlarge))),
    schema.metadata,
  );
}

export function requireUsableColumns({ fields }: Schema): void {
  if (fields.length === 0) throw invalidInput('A table needs at least one column: give a schema, or some rows');
  for (const { name } of fields) requireUsableName(name);
}

export function requireUsableName(name: string): void {
  if (RESERVED_NAMES.includes(name)) throw invalidInput(`Lance reserves the column name '${name}'. Rename the column`);
  if (name === '' || name.includes('.'))
    throw invalidInput(`A column with a dot in its name, or with no name, is not supported by Lance. Rename '${name}'`);
}

export function checkedProperties(properties: Readonly<Record<string, string>> = {}): Map<string, string> {
  const entries = Object.entries(properties);
  for (const [key, value] of entries) {
    if (typeof value !== 'string')
      throw invalidInput(`The table property '${key}' must be a string, not ${typeof value}`);
    const { enableStableRowIds } = WRITE_SETTINGS;
    const setting = key === enableStableRowIds.key ? enableStableRowIds : encodingKeyOf(key)?.setting;
    if (setting !== undefined) parseValue<unknown>(setting.type, key, value);
  }
  policyOf(new Map(entries));
  return new Map(entries);
}
