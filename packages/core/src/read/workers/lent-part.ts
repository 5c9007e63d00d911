// Some rows of a fragment as plain data, and how a worker opens them.
import { LRUCache } from 'lru-cache';
import { ByteCache } from '../../cache/byte-cache.js';
import { inFile } from '../../commit/table-files.js';
import { decodeMessage } from '../../file/bytes.js';
import type { FileSource } from '../../file/data-file.js';
import { openDataFile } from '../../file/open.js';
import { type LanceField, type LanceSchema, parseSchema, withChildren } from '../../file/schema.js';
import { SchemaMessage } from '../../generated/schema.js';
import { readLentRanges } from '../../store/lent-files.js';
import type { LentFile } from '../../store/object-store.js';
import { type Column, columnsOf } from '../columns.js';
import { type FileColumns, type FragmentFile, FragmentFiles, mapColumns } from '../fragment-files.js';
import type { RowSet } from '../row-set.js';
import { userFieldOf } from '../user-schema.js';

export interface LentPart {
  /** Tells one scan from every other of the process. */
  readonly scan: number;
  /** The table's, as a `SchemaMessage`. */
  readonly schema: Uint8Array;
  readonly columns: readonly ColumnName[];
  readonly fragmentId: number;
  readonly files: readonly (FileColumns & Omit<LentFile, 'release'> & { readonly uri: string })[];
  readonly rows: RowSet;
}

/** A position among `columnsOf(schema)`, or a way into the struct there, which is pruned to the fields with `ids`. */
export type ColumnName = number | { readonly at: number; readonly ids: number[]; readonly path: readonly number[] };

/** What a worker has read of the store, for the catalog's account. */
export interface Reads {
  requests: number;
  bytes: number;
}

export interface OpenedPart {
  readonly reader: FragmentFiles;
  readonly schema: LanceSchema;
  readonly columns: readonly Column[];
  readonly reads: Reads;
  /** All that was fetched so far. */
  readonly fetched: readonly Uint8Array[];
  /** Keeps a value for this thread's next part of the same scan. */
  remember<T>(key: string, load: () => Promise<T>, bytes: number): Promise<T>;
}

/** What this thread keeps for each of its latest scans. No scan finds another's, and so no catalog does. */
const KEPT = new LRUCache<number, ByteCache>({ max: 8 });
const KEPT_BYTES = 8 << 20;
/** About how much larger a schema is in memory than as a message. */
const SCHEMA_GROWTH = 16;

export async function openPart(part: LentPart): Promise<OpenedPart> {
  const reads = { requests: 0, bytes: 0 };
  const fetched: Uint8Array[] = [];
  const kept = KEPT.get(part.scan) ?? new ByteCache(KEPT_BYTES);
  KEPT.set(part.scan, kept);
  const remember: OpenedPart['remember'] = (key, load, bytes) => kept.load(key, load, () => bytes);
  const schema = await remember('schema', async () => schemaOf(part.schema), part.schema.length * SCHEMA_GROWTH);
  const opening = part.files.map(async (file): Promise<FragmentFile> => {
    const prefix = `${file.uri}#`;
    const source: FileSource = {
      async read(ranges) {
        const results = readLentRanges(file, file.uri, ranges);
        reads.requests++;
        for (const bytes of results) reads.bytes += bytes.length;
        for (const bytes of results) fetched.push(bytes);
        return results;
      },
      cached: (key, load, sizeOf) => kept.load(prefix + key, load, sizeOf),
      peek: (key) => kept.peek(prefix + key),
      pause: () => undefined,
    };
    const location = { store: { uriOf: () => file.uri }, path: '' };
    const open = (): Promise<FragmentFile['reader']> => openDataFile(source, file.size, file.fieldIds);
    try {
      const reader = await source.cached('reader', open, ({ retainedBytes }) => retainedBytes);
      return { location, source, reader, columns: mapColumns(file) };
    } catch (error) {
      throw inFile(location, error);
    }
  });
  const reader = new FragmentFiles(part.fragmentId, await Promise.all(opening));
  return { reader, schema, columns: part.columns.map((name) => columnNamed(schema, name)), reads, fetched, remember };
}

function schemaOf(bytes: Uint8Array): LanceSchema {
  return parseSchema(decodeMessage(SchemaMessage, bytes, "The table's schema").fields, new Map());
}

function columnNamed(schema: LanceSchema, name: ColumnName): Column {
  if (typeof name === 'number') return columnsOf(schema).columns[name];
  const root = pruned(schema.fields[name.at], new Set(name.ids));
  const leaf = name.path.reduce((field, index) => field.children[index], root);
  return { root, leaf, path: name.path, field: userFieldOf(leaf, 'lazy') };
}

function pruned(field: LanceField, ids: ReadonlySet<number>): LanceField {
  const children = field.children.filter(({ id }) => ids.has(id)).map((child) => pruned(child, ids));
  const isWhole =
    children.length === field.children.length && children.every((each, at) => each === field.children[at]);
  return isWhole ? field : withChildren(field, children);
}
