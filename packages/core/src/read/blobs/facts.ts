// Lance Spark's columns about a blob, such as `content__blob_size`. They come from its descriptor, so no blob is read.
import { Field } from 'apache-arrow';
import { matchingFields } from '../../expr/names.js';
import type { LanceField } from '../../file/schema.js';

const FACT = /^(.+)__blob_(pos|size|kind|id|uri)$/is;
const MEMBERS: Readonly<Record<string, string>> = { pos: 'position', id: 'blob_id', uri: 'blob_uri' };

interface BlobFact {
  readonly field: Field;
  readonly root: LanceField;
  readonly path: readonly number[];
  readonly leaf: LanceField;
  readonly asStored: true;
}

export function blobFactNamed(columns: readonly LanceField[], name: string): BlobFact | undefined {
  const [, column, suffix] = FACT.exec(name) ?? [];
  const places = column === undefined ? [] : matchingFields(columns, column);
  const root = places.length === 1 ? columns[places[0]] : undefined;
  if (root?.blob === undefined) return undefined;
  const member = MEMBERS[suffix.toLowerCase()] ?? suffix.toLowerCase();
  const at = root.type.children.findIndex((child) => child.name === member);
  if (at < 0) return undefined;
  const { type } = root.type.children[at];
  const leaf = { ...root, name, type, logicalType: member, blob: undefined, metadata: new Map() };
  return { field: new Field(name, type, true), root, path: [at], leaf, asStored: true };
}
