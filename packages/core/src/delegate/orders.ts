// A write that other processes carry out has three steps. This process plans it as an order, each task stores its share
// and reports it, and this process commits the reports. Orders and reports are plain JSON.

import type { RecordBatch, Schema } from 'apache-arrow';
import type { Fragment } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import type { FileVersion } from '../file/data-file.js';
import { encodeMetadata, fieldMessagesOf, flattenFields, parseSchema } from '../file/schema.js';
import { ManifestMessage } from '../generated/manifest.js';
import type { TableContext } from '../handle/context.js';
import type { WriteSettings } from '../options/write-options.js';
import { decodeText, encodeText } from '../platform/bytes.js';
import type { FileTarget } from '../write/data-file-builder.js';

interface PortableTarget {
  /** A manifest that has only the columns, in base64. */
  readonly columns: string;
  readonly version: FileVersion;
  readonly settings: WriteSettings;
}

/** The live rows of some neighbouring fragments, or a stretch of them. */
export interface RewritePart {
  readonly fragmentIds: readonly number[];
  readonly offset: number;
  readonly limit: number;
}

export interface StoreOrder {
  readonly kind: 'store';
  readonly target: PortableTarget;
}

export interface InsertOrder {
  readonly kind: 'insert';
  readonly settings: WriteSettings;
  /** Names the insert's `InsertLedger`. */
  readonly ledger: string;
}

export interface FillOrder {
  readonly kind: 'fill';
  readonly target: PortableTarget;
  readonly fragmentIds: readonly number[];
  /** Whether the columns exist, so that rows which a source lacks keep their values. */
  readonly keepsOthers: boolean;
}

export interface RewriteOrder {
  readonly kind: 'rewrite';
  readonly target: PortableTarget;
  /** One for each task. */
  readonly parts: readonly RewritePart[];
}

export type DelegatedWrite = StoreOrder | InsertOrder | FillOrder | RewriteOrder;

export interface TaskReport {
  readonly rows: number;
  /** After a fill, each has the id of the fragment that it belongs to, and only its new file. */
  readonly stored: readonly StoredFragment[];
}

export interface StoredFragment {
  readonly fragment: Fragment;
  /** Of all that was written for it, within the table's store. */
  readonly paths: readonly string[];
  /** After a fill that gave only some rows a value, as `ChangeColumns` has them. */
  readonly givenRuns?: readonly number[];
}

/**
 * Has the order carried out, by tasks that see the version `read`. It gives one report for each task, in the order of the
 * tasks, however often a task ran. What other attempts stored is never committed, and is left to a vacuum.
 */
export type Dispatch = (
  order: DelegatedWrite,
  context: TableContext,
  read: Version | undefined,
) => AsyncIterable<TaskReport>;

/** A dictionary of format 0.1 is kept in the manifest, so all its entries must be gathered in one place. */
export function canDelegate({ files, schema, version }: Pick<FileTarget, 'files' | 'schema' | 'version'>): boolean {
  const sharesDictionary = version === '0.1' && flattenFields(schema.fields).some(({ dictionary }) => dictionary);
  return !sharesDictionary && files.root.store.shared === true;
}

export function exportTarget({ schema, version, settings }: FileTarget): PortableTarget {
  const manifest = { fields: fieldMessagesOf(schema.fields), schemaMetadata: encodeMetadata(schema.metadata) };
  const columns = decodeText(ManifestMessage.encode(ManifestMessage.create(manifest)).finish(), 'base64');
  return { columns, version, settings };
}

export function importTarget({ log }: TableContext, { columns, version, settings }: PortableTarget): FileTarget {
  const { fields, schemaMetadata } = ManifestMessage.decode(encodeText(columns, 'base64'));
  return { files: log.files, schema: parseSchema(fields, schemaMetadata, version !== '0.1'), version, settings };
}

export interface Delegation {
  /** The columns that the tasks have. For a backfill, without `_rowaddr`. */
  readonly schema: Schema;
  readonly dispatch: Dispatch;
  /** The same rows in this process, for a table that no other can write. */
  readonly local?: () => AsyncIterable<RecordBatch>;
  /** For a backfill: whether the tasks compute values for whichever fragments they are given. */
  readonly computes?: boolean;
  /** Whether the tasks can call the table's catalog, for a namespace insert. */
  readonly inserts?: boolean;
}
