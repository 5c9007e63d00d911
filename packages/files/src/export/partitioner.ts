import { invalidInput } from '@pennon/core/adapter';
import { batchByteSize, type ColumnBatch, isText, isUuid, takeBatch, typeName } from '@pennon/core/internal/arrow';
import { settleAll } from '@pennon/core/store';
import { DataType, Schema } from 'apache-arrow';
import { quoted } from '../input-file.js';
import { matchNames } from '../names.js';
import { hint } from '../open/match-columns.js';
import { HIVE_NULL } from '../open/partitions.js';
import { isNumeric, textCells, valueTypeOf } from '../write/cells.js';
import type { ExportJob } from './job.js';
import { partsOf } from './parts.js';

type WriteFile = (folder: string, schema: Schema, batches: readonly ColumnBatch[]) => Promise<void>;

interface Waiting {
  readonly batches: ColumnBatch[];
  bytes: number;
}

const MOST_PARTITIONS = 100_000;
const ROWS_IN_STEP = 8192;
/** The objects around one column of a batch. */
const COLUMN_BYTES = 600;
const FILES_AT_ONCE = 4;

/**
 * Gathers rows by partition. When memory is full, the largest partitions each become a file, so no file stays open, and
 * rows that come ordered by partition make the fewest.
 */
export class Partitioner {
  readonly #keys: readonly number[];
  readonly #stored: Schema;
  readonly #waiting = new Map<string, Waiting>();
  readonly #seen = new Set<string>();

  constructor(
    private readonly schema: Schema,
    private readonly job: ExportJob,
  ) {
    const { fields } = schema;
    this.#keys = job.plan.partitionBy.map((name) => {
      const [at] = matchNames([name], fields);
      if (at === undefined)
        throw invalidInput(`--partition-by names ${quoted(name)}, which is no column${hint(name, schema)}`);
      const type = valueTypeOf(fields[at].type);
      const namesFolders = [isText, isNumeric, isUuid, DataType.isBool, DataType.isDate, DataType.isTimestamp];
      if (namesFolders.some((is) => is(type))) return at;
      throw invalidInput(`The column ${quoted(name)} cannot name folders: it is a ${typeName(type)}`);
    });
    if (new Set(this.#keys).size < this.#keys.length) throw invalidInput('--partition-by names a column twice');
    if (this.#keys.length === fields.length) throw invalidInput('--partition-by must leave a column for the files');
    this.#stored = new Schema(this.#withoutKeys(fields), schema.metadata);
  }

  async split(batches: AsyncIterable<ColumnBatch>, write: WriteFile): Promise<void> {
    const { share, gatheredBytes, yielder } = this.job;
    const hold = share.memory.hold('Exporting');
    const flush = async (keptBytes: number): Promise<void> => {
      const chosen: [string, Waiting][] = [];
      let left = hold.bytes;
      for (const entry of [...this.#waiting].sort(([, a], [, b]) => b.bytes - a.bytes)) {
        if (left <= keptBytes) break;
        left -= entry[1].bytes;
        chosen.push(entry);
      }
      const next = chosen.values();
      const writeSome = async (): Promise<void> => {
        for (const [folder, waiting] of next) {
          this.#waiting.delete(folder);
          await write(folder, this.#stored, waiting.batches.splice(0)).catch((error: unknown) => {
            chosen.length = 0;
            throw error;
          });
          hold.shrink(waiting.bytes);
        }
      };
      await settleAll(Array.from({ length: FILES_AT_ONCE }, writeSome));
    };
    try {
      for await (const batch of batches) {
        for (const part of partsOf(batch, gatheredBytes / 16, ROWS_IN_STEP)) {
          const stored = { length: part.length, columns: this.#withoutKeys(part.columns) };
          for (const [folder, rows] of this.#rowsByFolder(part)) {
            await yielder.step();
            const taken = takeBatch(stored, Uint32Array.from(rows));
            const bytes = batchByteSize(taken) + COLUMN_BYTES * taken.columns.length;
            hold.grow(bytes);
            const waiting = this.#waiting.get(folder) ?? { batches: [], bytes: 0 };
            waiting.batches.push(taken);
            waiting.bytes += bytes;
            this.#waiting.set(folder, waiting);
            if (hold.bytes > gatheredBytes) await flush(gatheredBytes / 2);
          }
        }
      }
      await flush(0);
    } finally {
      hold.release();
    }
  }

  #withoutKeys<Item>(items: readonly Item[]): Item[] {
    return items.filter((_, at) => !this.#keys.includes(at));
  }

  #rowsByFolder({ length, columns }: ColumnBatch): Map<string, number[]> {
    const namers = this.#keys.map((at) => this.#namer(this.schema.fields[at].name, textCells(columns[at])));
    const groups = new Map<string, number[]>();
    for (let row = 0; row < length; row++) {
      let folder = '';
      for (const name of namers) folder += name(row);
      if (groups.get(folder)?.push(row)) continue;
      groups.set(folder, [row]);
      if (this.#seen.add(folder).size > MOST_PARTITIONS)
        throw invalidInput(`--partition-by gives over ${MOST_PARTITIONS} folders. Choose columns with fewer values`);
    }
    return groups;
  }

  #namer(column: string, cell: (row: number) => string | null): (row: number) => string {
    const names = new Map<string | null, string>();
    return (row) => {
      const text = cell(row);
      let name = names.get(text);
      if (name !== undefined) return name;
      if (text === '') this.job.tell(column, 'empty text names no folder, so it is null, as in Hive and Spark');
      name = `${escaped(column, /^[._]/)}=${text ? escaped(text, /^_(?=_HIVE)/) : HIVE_NULL}/`;
      names.set(text, name);
      return name;
    };
  }
}

/** As Hive escapes them, with what Windows refuses. `start` is for a first character that would mean something. */
function escaped(text: string, start: RegExp): string {
  const hex = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return text.replace(/[^ -~\P{ASCII}]|["#%'*/:<=>?[\\\]^{|}]|[ .]$/gu, hex).replace(start, hex);
}
