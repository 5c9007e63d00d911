import { DataType, Field, LargeBinary, type Schema, Struct, Type, Utf8 } from 'apache-arrow';
import { inContext, invalidInput, unsupported } from '../errors.js';
import { FieldMessage } from '../generated/schema.js';
import type { FileVersion } from './data-file.js';
import { EXTENSION_METADATA_KEY, EXTENSION_NAME_KEY, logicalTypeOf } from './logical-type.js';
import {
  BLOB_KEY,
  BLOB_V2_EXTENSION,
  encodeMetadata,
  isTruthy,
  type LanceSchema,
  MAX_FIELDS,
  MAX_NESTING,
  parseSchema,
  tooManyFields,
} from './schema.js';

const BLOB_V2_LOGICAL = new Struct([new Field('data', new LargeBinary(), true), new Field('uri', new Utf8(), true)]);
const JSON_EXTENSIONS: readonly (string | undefined)[] = ['arrow.json', 'lance.json'];

/** Numbers the fields depth first from `firstId`. Blob columns take the form that `version` has for them. */
export function schemaFromArrow(schema: Schema, version: FileVersion, firstId = 0): LanceSchema {
  const messages: FieldMessage[] = [];
  const visit = (fields: readonly Field[], parentId: number, path: readonly string[]): void => {
    refuseRepeatedNames(fields, path);
    if (path.length >= MAX_NESTING) throw invalidInput(`Column '${path[0]}' is nested over ${MAX_NESTING} deep`);
    for (const given of fields) {
      if (messages.length === MAX_FIELDS) throw tooManyFields();
      const field = isBlobField(given) ? storedBlobField(given, version) : given;
      const id = firstId + messages.length;
      try {
        messages.push(fieldMessage(field, id, parentId));
      } catch (error) {
        throw inContext(`Column '${[...path, field.name].join('.')}'`, error);
      }
      const children = (version === '0.1' ? legacyChildFields : childFields)(field.type);
      if (children.length > 0) visit(children, id, [...path, field.name]);
    }
  };
  visit(schema.fields, -1, []);
  return parseSchema(messages, encodeMetadata(schema.metadata));
}

function isBlobField({ metadata }: Field): boolean {
  return metadata.has(BLOB_KEY) || metadata.get(EXTENSION_NAME_KEY) === BLOB_V2_EXTENSION;
}

function isJsonField({ metadata }: Field): boolean {
  return JSON_EXTENSIONS.includes(metadata.get(EXTENSION_NAME_KEY));
}

function refuseRepeatedNames(fields: readonly Field[], path: readonly string[]): void {
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name)) throw invalidInput(`Two columns are named '${[...path, name].join('.')}'`);
    seen.add(name);
  }
}

/** Lance refuses v1 blobs in format 2.2, and v2 blobs before it. */
function storedBlobField(field: Field, version: FileVersion): Field {
  if (version === '0.1')
    throw unsupported(`Format LEGACY cannot hold the blob column '${field.name}'; 2.0 and later can`);
  const metadata = new Map(field.metadata);
  for (const key of [BLOB_KEY, EXTENSION_NAME_KEY, EXTENSION_METADATA_KEY]) metadata.delete(key);
  if (version !== '2.2')
    return new Field(field.name, new LargeBinary(), field.nullable, metadata.set(BLOB_KEY, 'true'));
  return new Field(field.name, BLOB_V2_LOGICAL, field.nullable, metadata.set(EXTENSION_NAME_KEY, BLOB_V2_EXTENSION));
}

/** Lance cannot read a list of format 0.1 whose item has another name, or is not nullable. */
function legacyChildFields(type: DataType): readonly Field[] {
  if (type.typeId !== Type.List && type.typeId !== Type.LargeList) return childFields(type);
  return [type.children[0].clone({ name: 'item', nullable: true })];
}

function childFields(type: DataType): readonly Field[] {
  if (DataType.isDictionary(type)) return [];
  if (DataType.isFixedSizeList(type) && !DataType.isStruct(type.children[0].type)) return [];
  if (!DataType.isMap(type)) return type.children ?? [];
  // Arrow forbids null entries and keys, and Lance checks the flags, but not every writer sets them.
  const [entries] = type.children;
  const [key, value] = entries.type.children;
  return [new Field(entries.name, new Struct([key.clone({ nullable: false }), value]), false)];
}

export function fieldMessage(field: Field, id: number, parentId: number): FieldMessage {
  const metadata = new Map(field.metadata);
  metadata.delete('lance:field_id');
  const json = isJsonField(field);
  if (json) metadata.set(EXTENSION_NAME_KEY, 'lance.json');
  // pyarrow's JSON type always has this key, and Lance appends only to a column whose keys are the same.
  if (json && !metadata.has(EXTENSION_METADATA_KEY)) metadata.set(EXTENSION_METADATA_KEY, '');
  const keyPosition = metadata.get('lance-schema:unenforced-primary-key:position');
  return FieldMessage.create({
    name: field.name,
    id,
    parentId,
    logicalType: json ? 'json' : logicalTypeOf(field.type),
    nullable: field.nullable,
    legacyEncoding: legacyEncodingOf(field.type),
    extensionName: metadata.get(EXTENSION_NAME_KEY),
    metadata: encodeMetadata(metadata),
    primaryKey: keyPosition !== undefined || isTruthy(metadata.get('lance-schema:unenforced-primary-key')),
    primaryKeyPosition: Number(keyPosition) >>> 0,
    clusteringKeyPosition: Number(metadata.get('lance-schema:unenforced-clustering-key:position')) >>> 0,
  });
}

function legacyEncodingOf({ typeId }: DataType): number {
  if (typeId === Type.Struct || typeId === Type.Null) return 0;
  if (typeId === Type.Dictionary) return 3;
  return [Type.Utf8, Type.Binary, Type.LargeUtf8, Type.LargeBinary].includes(typeId) ? 2 : 1;
}
