import { type Data, type DataType, Field, LargeBinary, Schema, Struct, Uint64, Utf8 } from 'apache-arrow';
import { withChildData } from '../arrow/data.js';
import { withChildFields } from '../arrow/types.js';
import { EXTENSION_METADATA_KEY, EXTENSION_NAME_KEY } from '../file/logical-type.js';
import { BLOB_KEY, type LanceField, type LanceSchema } from '../file/schema.js';

// Files hold blobs as descriptors and JSON in a binary form. Users see bytes or references, and text.

export type BlobForm = 'lazy' | 'bytes';

/** Where a blob's bytes are: what a lazy read gives in Arrow. */
export const BLOB_REFERENCE: Struct = new Struct([
  new Field('uri', new Utf8(), true),
  new Field('position', new Uint64(), true),
  new Field('size', new Uint64(), true),
]);

const userSchemas = new WeakMap<LanceSchema, Schema>();

export function userSchemaOf(schema: LanceSchema): Schema {
  let user = userSchemas.get(schema);
  if (user === undefined) {
    user = new Schema(
      schema.fields.map((field) => userFieldOf(field, 'bytes')),
      new Map(schema.metadata),
    );
    userSchemas.set(schema, user);
  }
  return user;
}

export function userFieldOf(field: LanceField, blobs: BlobForm): Field {
  const metadata = new Map(field.metadata);
  let { type } = field;
  if (field.blob !== undefined) {
    type = blobs === 'lazy' ? BLOB_REFERENCE : new LargeBinary();
    metadata.delete(EXTENSION_NAME_KEY);
    metadata.delete(EXTENSION_METADATA_KEY);
    metadata.set(BLOB_KEY, 'true');
  } else if (isJson(field)) {
    type = new Utf8();
    metadata.set(EXTENSION_NAME_KEY, 'arrow.json').set(EXTENSION_METADATA_KEY, '');
  } else if (differsWhenStored(field)) {
    type = withChildFields(
      type,
      field.children.map((child) => userFieldOf(child, blobs)),
    );
  }
  return new Field(field.name, type, field.nullable, metadata);
}

export function isJson(field: LanceField): boolean {
  return field.logicalType === 'json';
}

export function holdsBlobs(field: LanceField): boolean {
  return field.blob !== undefined || field.children.some(holdsBlobs);
}

export function differsWhenStored(field: LanceField): boolean {
  return field.blob !== undefined || isJson(field) || field.children.some(differsWhenStored);
}

type LeafConversion = (leaf: LanceField, data: Data) => Data | Promise<Data>;

/** Rebuilds `data` as `type`, with `convert` applied to the blob and JSON leaves of `field`, one after another. */
export async function convertLeaves(
  field: LanceField,
  data: Data,
  type: DataType,
  convert: LeafConversion,
): Promise<Data> {
  if (!differsWhenStored(field)) return data;
  if (field.children.length === 0) return convert(field, data);
  const children: Data[] = [];
  for (const [index, child] of field.children.entries()) {
    children.push(await convertLeaves(child, data.children[index], type.children[index].type, convert));
  }
  return withChildData(data, type, children);
}
