import { type Data, Type } from 'apache-arrow';
import { bitWidthOf } from '../../arrow/data.js';
import { fromPlain } from '../../arrow/plain-data.js';
import { hasStableRowIds, type Snapshot } from '../../commit/snapshot.js';
import { inFile, type TableFiles, uriOf } from '../../commit/table-files.js';
import { hasCall } from '../../expr/bound.js';
import { fieldMessagesOf, flattenFields, type LanceSchema } from '../../file/schema.js';
import { SchemaMessage } from '../../generated/schema.js';
import type { LentFile } from '../../store/object-store.js';
import { type Column, columnsOf, type Filter } from '../columns.js';
import type { Matches } from '../filter-rows.js';
import { isLegacy } from '../fragment-files.js';
import type { FragmentReader } from '../fragment-reader.js';
import type { RowSet } from '../row-set.js';
import { isRowVersion } from '../row-versions.js';
import type { ColumnName, LentPart, Reads } from './lent-part.js';
import { filterTask, type PartTask, readTask } from './tasks.js';

export interface ScanPart {
  readonly reader: FragmentReader;
  readonly rows: RowSet;
  /** About what reading them takes. */
  readonly bytes: number;
}

/** Numbers are decoded and compared in a fraction of the time that as many bytes of text take. */
const LIGHT_SHARE = 1 / 8;
/** From here on, even those repay the hop. */
const LONG_SCAN_BYTES = 16 << 20;

let scanCount = 0;
const encodedSchemas = new WeakMap<LanceSchema, Uint8Array>();

/** Hands the parts of one scan to workers, which read the files of a local table through descriptors that they are lent. */
export class ScanWorkers {
  readonly #files: TableFiles;
  readonly #snapshot: Snapshot;
  readonly #signal: AbortSignal | undefined;
  readonly #scan = ++scanCount;
  readonly #names = new Map<Column, ColumnName | undefined>();
  #positions: Map<Column, number> | undefined;
  #bytes = 0;

  constructor(files: TableFiles, snapshot: Snapshot, signal: AbortSignal | undefined) {
    this.#files = files;
    this.#snapshot = snapshot;
    this.#signal = signal;
  }

  /** Whether a part is worth a hop, and a worker can open it. Ask once for each part. */
  takes({ reader, bytes }: ScanPart): boolean {
    this.#bytes += bytes;
    return canLend(reader) && this.#files.work.prefersWorkers(bytes, this.#bytes);
  }

  /** Whether a worker can read the column. */
  reads(column: Column): boolean {
    return this.#nameOf(column) !== undefined;
  }

  /** Whether a worker can compile the same filter from its text, and read its columns. */
  applies({ predicate, columns }: Filter): boolean {
    return predicate.fields === columnsOf(this.#snapshot.schema).fields && columns.every((each) => this.reads(each));
  }

  /** `takes`, for the work of a filter that this `applies`. */
  takesFilter(part: ScanPart, { columns, predicate }: Filter): boolean {
    const isOfNumbers = columns.every(({ field }) => bitWidthOf(field.type) !== undefined);
    const isLight = this.#bytes < LONG_SCAN_BYTES && isOfNumbers && !predicate.isLarge && !hasCall(predicate.tree);
    return this.takes(isLight ? { ...part, bytes: part.bytes * LIGHT_SHARE } : part);
  }

  async read(part: ScanPart, columns: readonly Column[]): Promise<Data[]> {
    const output = await this.run(readTask, part, columns, {});
    return output.columns.map((plain, at) => fromPlain(columns[at].field.type, plain));
  }

  async filter(
    part: ScanPart,
    filter: Filter,
    wanted: readonly Column[],
    isCount: boolean,
  ): Promise<Matches | undefined> {
    const both = filter.columns.filter((column) => wanted.includes(column));
    const { rows, known } = await this.run(filterTask, part, both, { source: filter.predicate.source, isCount });
    const read = both.flatMap((column, at) => {
      const plain = known[at];
      return plain === undefined ? [] : [[column, fromPlain(column.field.type, plain)] as const];
    });
    return rows && { rows, known: new Map(read) };
  }

  /** Runs `task` on a part that this `takes`, with `columns` that it `reads`. */
  async run<More, Output>(
    task: PartTask<More, Output>,
    { reader, rows }: ScanPart,
    columns: readonly Column[],
    more: More,
  ): Promise<Output> {
    const { onWorkers, usage } = this.#files.work;
    const lent: LentFile[] = [];
    try {
      const files = reader.files.map(({ location, message }) => {
        try {
          lent.push(location.store.lend?.(location.path) as LentFile);
        } catch (error) {
          throw inFile(location, error);
        }
        const { descriptor, size } = lent[lent.length - 1];
        const { fieldIds, columnIndices, majorVersion, minorVersion } = message;
        return {
          descriptor,
          size: message.size || size,
          uri: uriOf(location),
          fieldIds,
          columnIndices,
          majorVersion,
          minorVersion,
        };
      });
      const part: LentPart = {
        scan: this.#scan,
        schema: encodedSchemaOf(this.#snapshot.schema),
        columns: columns.map((column) => this.#nameOf(column) as ColumnName),
        fragmentId: reader.fragment.id,
        files,
        // A view would take its whole buffer along.
        rows: { span: rows.span, offsets: rows.offsets?.slice() },
      };
      const transfer = part.rows.offsets ? [part.rows.offsets.buffer as ArrayBuffer] : [];
      const output: Output & { reads: Reads } = await onWorkers.run(
        task,
        { ...more, part },
        { signal: this.#signal, transfer },
      );
      usage.storeRequests += output.reads.requests;
      usage.bytesRead += output.reads.bytes;
      return output;
    } finally {
      // After an abort the worker may still read, but nothing comes of what it finds.
      for (const file of lent) file.release();
    }
  }

  #nameOf(column: Column): ColumnName | undefined {
    if (!this.#names.has(column)) this.#names.set(column, this.#findName(column));
    return this.#names.get(column);
  }

  /** Blobs, stable row ids and row versions need the table. The batches of a dictionary column share its entries, on one thread. */
  #findName(column: Column): ColumnName | undefined {
    const { schema } = this.#snapshot;
    this.#positions ??= new Map(columnsOf(schema).columns.map((each, at) => [each, at]));
    const position = this.#positions.get(column);
    if (isRowVersion(column.system)) return undefined;
    if (column.system !== undefined)
      return column.system === '_rowid' && hasStableRowIds(this.#snapshot) ? undefined : position;
    const fields = flattenFields([column.root]);
    if (fields.some(({ blob, type }) => blob !== undefined || type.typeId === Type.Dictionary)) return undefined;
    if (position !== undefined) return position;
    const at = schema.fields.findIndex(({ stored }) => stored === column.root.stored);
    return at < 0 ? undefined : { at, ids: fields.map(({ id }) => id), path: column.path };
  }
}

/** Whether the files are local. What is read of those is the reader's own, to keep or to free. */
export function canLend({ files }: FragmentReader): boolean {
  return files.length > 0 && files.every(({ location, message }) => location.store.lend && !isLegacy(message));
}

function encodedSchemaOf(schema: LanceSchema): Uint8Array {
  let encoded = encodedSchemas.get(schema);
  encoded ??= SchemaMessage.encode({ fields: fieldMessagesOf(schema.fields), metadata: new Map() }).finish();
  encodedSchemas.set(schema, encoded);
  return encoded;
}
