import { type Catalog, PennonError, type Table } from '@pennon/core';
import type { Schema } from 'apache-arrow';
import { converter } from '../common/arrow.js';
import { invalid } from '../common/errors.js';

/** What a table has from its connection. It goes on working when that is closed. */
export interface TableOrigin {
  readonly catalog: Catalog;
  readonly storageOptions: Record<string, string> | undefined;
  /** As `display` shows it. */
  readonly consistency: string;
}

const schemas = new WeakMap<object, Schema>();

/** The state of one open table: which branch it is on, and whether a version is checked out. */
export class Handle {
  pinned: Table | undefined;
  isOpen = true;

  /** `newest` follows its branch. */
  constructor(
    readonly name: string,
    readonly origin: TableOrigin,
    readonly newest: Table,
  ) {}

  /** For queries, which outlive the closing of their table. */
  get current(): Table {
    return this.pinned ?? this.newest;
  }

  requireOpen(): this {
    if (!this.isOpen) throw new PennonError('Closed', `Table ${this.name} is closed`);
    return this;
  }

  get readable(): Table {
    return this.requireOpen().current;
  }

  get writable(): Table {
    if (this.readable === this.newest) return this.newest;
    throw invalid(
      'The table cannot be modified when a specific version is checked out. Call checkoutLatest or restore',
    );
  }

  /** Shared between calls, so it must not reach the application. */
  async schema(): Promise<Schema> {
    const stored = await this.readable.schema();
    const schema = schemas.get(stored) ?? converter.schema(stored);
    schemas.set(stored, schema);
    return schema;
  }

  /** Pennon commits nothing when a change finds no rows. Programs count on the SDK's one version for each change. */
  async versionOf(change: { version: number; inserted: number; updated: number; deleted: number }): Promise<number> {
    if (change.inserted + change.updated + change.deleted > 0) return change.version;
    return (await this.newest.setProperties({})).version;
  }
}
