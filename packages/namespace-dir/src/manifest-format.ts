// How entries are stored in the `__manifest` table.
import { formatId, type ObjectId, PennonError, type TextProperties } from '@pennon/core/adapter';
import { Field, List, Schema, Utf8 } from 'apache-arrow';
import { Entries, type Entry } from './entries.js';
import { idOf, keyOf, keyOfStored, needsEscaping, storedFormOf } from './object-ids.js';

const READER_FLAGS = 'lance.namespace.manifest.reader_feature_flags';
const WRITER_FLAGS = 'lance.namespace.manifest.writer_feature_flags';
/** The only feature so far: `%` and `$` in names are percent-escaped. */
const ESCAPED_IDS = '1';

export const MANIFEST_SCHEMA = new Schema([
  new Field('object_id', new Utf8(), false, new Map([['lance-schema:unenforced-primary-key:position', '0']])),
  new Field('object_type', new Utf8(), false),
  new Field('location', new Utf8(), true),
  new Field('metadata', new Utf8(), true),
  new Field('base_objects', new List(new Field('object_id', new Utf8(), true)), true),
]);

type Row = Record<string, unknown>;
export type TableMetadata = ReadonlyMap<string, string>;

export function checkReadable(metadata: TableMetadata): void {
  checkFlags(metadata, READER_FLAGS, 'read');
}

export function checkWritable(metadata: TableMetadata): void {
  checkFlags(metadata, WRITER_FLAGS, 'change');
}

function checkFlags(metadata: TableMetadata, key: string, action: string): void {
  const flags = metadata.get(key) ?? '0';
  if (flags === '0' || flags === ESCAPED_IDS) return;
  throw new PennonError('Unsupported', `A newer Lance set ${key} to ${flags}, so Pennon cannot ${action} this catalog`);
}

export function decodeEntries(rows: readonly Row[], metadata: TableMetadata): Entries {
  const escaped = metadata.get(READER_FLAGS) === ESCAPED_IDS;
  const entries = new Entries();
  for (const { object_id: id, object_type: type, location, metadata: json, base_objects: bases } of rows) {
    if (typeof id !== 'string' || typeof type !== 'string') {
      throw new PennonError('CorruptData', 'A row has no object_id or no object_type');
    }
    const entry = {
      key: keyOfStored(id, escaped),
      type,
      location: textOrNull(location),
      metadata: textOrNull(json),
      baseObjects: Array.isArray(bases) ? bases.map(textOrNull) : null,
    };
    const twin = entries.set(entry);
    if (twin !== undefined && (twin.type !== type || twin.location !== entry.location)) {
      throw new PennonError('CorruptData', `Two rows have the id ${formatId(idOf(entry.key))}`);
    }
  }
  return entries;
}

/** Escaping shuts out Lance before 15, so it is turned on only by a name that cannot do without it. */
export function encodeEntries(
  entries: Entries,
  metadata: TableMetadata,
): { rows: Row[]; tableMetadata: TableMetadata } {
  const all = [...entries.values()];
  const escaped = metadata.get(READER_FLAGS) === ESCAPED_IDS || all.some(({ key }) => needsEscaping(key));
  const rows = all.map((entry) => ({
    object_id: storedFormOf(entry.key, escaped),
    object_type: entry.type,
    location: entry.location,
    metadata: entry.metadata,
    base_objects: entry.baseObjects,
  }));
  if (!escaped) return { rows, tableMetadata: metadata };
  return { rows, tableMetadata: new Map(metadata).set(READER_FLAGS, ESCAPED_IDS).set(WRITER_FLAGS, ESCAPED_IDS) };
}

export function newEntry(id: ObjectId, folder: string | null, properties: TextProperties = {}): Entry {
  return {
    key: keyOf(id),
    type: folder === null ? 'namespace' : 'table',
    location: folder,
    metadata: Object.keys(properties).length === 0 ? null : JSON.stringify(properties),
    baseObjects: null,
  };
}

export function propertiesOf(entry: Entry | undefined): TextProperties {
  if (!entry?.metadata) return {};
  try {
    const properties: TextProperties = JSON.parse(entry.metadata);
    const allText = Object.values(properties).every((value) => typeof value === 'string');
    if (allText && typeof properties === 'object' && !Array.isArray(properties)) return properties;
  } catch {
    // The parser's message would quote the properties, which may hold a secret.
  }
  throw new PennonError(
    'CorruptData',
    `The properties of ${formatId(idOf(entry.key))} in __manifest are not a JSON object of text`,
  );
}

function textOrNull(value: unknown): string | null {
  return typeof value === 'string' ? value : null;
}
