import type { Table, WriteInput, WriteOptions } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { contextOf, readOptions, settingsFor, upsertAndDelete, workOf } from '@pennon/core/internal';
import type { ColumnBatch } from '@pennon/core/internal/arrow';
import { type Field, type RecordBatch, Schema } from 'apache-arrow';
import { type BatchCall, followedBy, isEmptyArray, openRows, type Rows, toRecordBatches } from '../batch.js';
import { columnIndex } from '../columns.js';
import { EmbeddingStage } from '../embed/stage.js';
import { SINK_SETTINGS, UPSERT_SETTINGS } from '../settings.js';
import { LazyTable, type TableTarget } from '../target.js';
import { lastOfEachKey, withChangeFields, withoutChangeFields } from './keyed.js';
import { type Attempt, type Destination, Sink, type SinkOptions } from './sink.js';

/** What `tableSink` takes. */
export interface TableSinkOptions extends SinkOptions {
  /** If it is missing, it is created with the columns of the first batch. */
  readonly table: TableTarget;
  /** Key columns. A row replaces the whole row with the same key, and within a batch the last one wins. */
  readonly upsertOn?: string | readonly string[];
  /**
   * With `upsertOn`: a row whose `_change_type` is `delete` or `update_preimage` deletes its key, and the three columns
   * of a change feed are not stored. Default: whether the stream's source is a change feed.
   */
  readonly applyChanges?: boolean;
  /** For a table that the sink creates. */
  readonly properties?: Readonly<Record<string, string>>;
  /** How the table's files are written. */
  readonly writeOptions?: Pick<WriteOptions, (typeof WRITE_OPTIONS)[number]>;
}

const WRITE_OPTIONS = [
  'maxRowsPerFile',
  'maxBytesPerFile',
  'maxBatchBytes',
  'blobPackFileSizeThreshold',
  'mergeSchema',
] as const;

/** Appends or upserts each batch exactly once: its id goes into the table in the same commit as its rows. */
export function tableSink(options: TableSinkOptions): Sink {
  const others = ['catalog', 'table', 'embedding', 'properties', 'writeOptions'];
  const settings = readOptions({ ...SINK_SETTINGS, ...UPSERT_SETTINGS }, options, 'tableSink option', others);
  const idle = Object.keys(options.writeOptions ?? {}).find((key) => !WRITE_OPTIONS.some((known) => known === key));
  if (idle) throw invalidInput(`A stream takes the write options ${WRITE_OPTIONS.join(', ')}, but not ${idle}`);
  if (settings.applyChanges && settings.upsertOn === undefined)
    throw invalidInput('applyChanges needs upsertOn: the key by which rows are replaced and deleted');
  const stage = options.embedding && new EmbeddingStage(options.embedding, options.catalog, settings);
  return new Sink(
    new TableDestination({ ...options, applyChanges: settings.applyChanges }, settings.upsertOn, stage),
    settings,
  );
}

class TableDestination implements Destination {
  readonly table: LazyTable;
  private hasComparedProperties = false;

  constructor(
    private readonly options: TableSinkOptions,
    private readonly keys: readonly string[] | undefined,
    private readonly stage: EmbeddingStage | undefined,
  ) {
    this.table = new LazyTable(options.catalog, options.table);
  }

  async inputSchema(signal: AbortSignal | undefined, call?: BatchCall): Promise<Schema | undefined> {
    const stored = await (await this.table.find(signal))?.schema({ signal });
    const schema = stored && (this.stage?.inputOf(stored) ?? stored);
    return schema && this.appliesChanges(call) ? withChangeFields(schema) : schema;
  }

  private appliesChanges(call: BatchCall | undefined): boolean {
    return this.keys !== undefined && (this.options.applyChanges ?? call?.areChanges ?? false);
  }

  async create(sample: WriteInput, call: BatchCall): Promise<boolean> {
    if (isEmptyArray(sample)) return false;
    const rows = await openRows(sample, undefined, call.signal);
    if (rows.first !== undefined) await this.createFor(rows, call).finally(rows.close);
    return rows.first !== undefined;
  }

  async commit(input: WriteInput, attempt: Attempt): Promise<number> {
    const { signal } = attempt;
    const growth = (await this.evolves(signal)) && { fixed: this.keys ?? [], shape: (column: Field): Field => column };
    const given = await openRows(input, await this.inputSchema(signal, attempt), signal, growth || true);
    try {
      const table = (await this.table.find(signal)) ?? (await this.createFor(given, attempt));
      await this.warnOfIdleProperties(table, attempt);
      const yielder = workOf(this.table.catalog).yielder(signal);
      const keyed = this.keys && (await lastOfEachKey(given, this.keys, this.appliesChanges(attempt), yielder));
      let rows = followedBy(keyed?.upserts ?? given, attempt.onTaken);
      if (this.stage) rows = this.stage.apply(rows, this.stage.vectorFieldOf(await table.schema({ signal })), attempt);
      const inTurn = followedBy(rows, () => attempt.turn);
      return await attempt.writing.time(() =>
        this.write(attempt.advancing(table), inTurn, keyed?.deletes ?? [], attempt),
      );
    } finally {
      await given.close();
    }
  }

  /** By the write options, or else by the table's properties or the catalog's. */
  private async evolves(signal: AbortSignal): Promise<boolean> {
    const { writeOptions = {} } = this.options;
    const table = await this.table.find(signal);
    if (table === undefined) return writeOptions.mergeSchema === true;
    const { properties } = await table.describe({ signal });
    return settingsFor(contextOf(table), writeOptions, new Map(Object.entries(properties))).mergeSchema;
  }

  private async createFor(rows: Rows & { first: ColumnBatch | undefined }, call: BatchCall): Promise<Table> {
    const schema = this.appliesChanges(call) ? withoutChangeFields(rows.schema) : rows.schema;
    for (const key of this.keys ?? []) columnIndex(schema, key, 'upsertOn');
    const added = this.stage ? [await this.stage.newVectorField(rows.schema, rows.first, call)] : [];
    const options = { properties: this.options.properties, signal: call.signal };
    return this.table.findOrCreate(new Schema([...schema.fields, ...added], schema.metadata), options);
  }

  private async warnOfIdleProperties(table: Table, { signal, emit }: BatchCall): Promise<void> {
    const given = Object.entries(this.options.properties ?? {});
    if (this.hasComparedProperties || given.length === 0) return;
    this.hasComparedProperties = true;
    const { properties } = await table.describe({ signal });
    for (const [key] of given.filter(([key, value]) => properties[key] !== value))
      emit({
        type: 'warning',
        message: `The property '${key}' is for a new table, and ${table.name} exists without it`,
      });
  }

  private async write(table: Table, rows: Rows, deletes: readonly RecordBatch[], attempt: Attempt): Promise<number> {
    const { signal, onProgress, waiting } = attempt;
    const options = { ...this.options.writeOptions, signal, onProgress };
    const batches = (async function* () {
      for await (const batch of toRecordBatches(rows, waiting)) {
        attempt.rows += batch.numRows;
        yield batch;
      }
    })();
    let result: { readonly version: number; readonly deleted?: number };
    if (this.keys === undefined) result = await table.append(batches, options);
    else if (deletes.length === 0) result = await table.merge(batches, { ...options, on: this.keys });
    else result = await upsertAndDelete(contextOf(table), batches, deletes, { ...options, on: this.keys });
    attempt.rows += result.deleted ?? 0;
    // No rows make no commit, but the position must move all the same.
    return attempt.rows > 0 ? result.version : (await table.setProperties({}, { signal })).version;
  }
}
