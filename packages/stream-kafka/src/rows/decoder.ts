import { isPennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { Yielder } from '@pennon/core/internal';
import { fromValues, toRecordBatch } from '@pennon/core/internal/arrow';
import type { FileOptions } from '@pennon/files';
import { type RecordBatch, Schema } from 'apache-arrow';
import type { KafkaRecord } from '../protocol/records.js';
import { hasMembers, problemWithJson, readJsonValues, withoutLine } from './json-values.js';
import type { RecordColumn } from './record-columns.js';

export interface BadRecord {
  readonly record: KafkaRecord;
  readonly problem: string;
}

export interface Decoded {
  readonly batches: readonly RecordBatch[];
  readonly bad: readonly BadRecord[];
}

/** What is parsed or built in one step. */
const PIECE = { records: 2048, bytes: 1 << 20 };
/** A piece that fails is cut into this many. With two, a piece of only bad records would be read twice as often. */
const PARTS = 16;

/** Turns the records of one batch into rows, and sets aside each that the table cannot take. */
export class Decoder {
  /** The columns that JSON values fill, with the types that earlier values brought. */
  schema: Schema | undefined;
  readonly #batches: RecordBatch[] = [];
  readonly #bad: BadRecord[] = [];

  /** Without `json`, the value is one of the `columns`. */
  constructor(
    private readonly columns: readonly RecordColumn[],
    private readonly json: FileOptions | undefined,
    private readonly yielder: Yielder,
  ) {
    const known = json?.schema;
    const own = new Set(columns.map(({ field }) => field.name));
    const fields = known?.fields.filter(({ name }) => !own.has(name));
    this.schema = fields && (fields.length > 0 || !json?.mergeSchema) ? new Schema(fields) : undefined;
  }

  async decode(records: readonly KafkaRecord[]): Promise<Decoded> {
    const pieces: KafkaRecord[][] = [];
    for (const piece of piecesOf(records)) {
      await this.yielder.step();
      pieces.push(piece.filter((record) => this.#isSound(record)));
    }
    if (this.json && !this.schema) await this.#infer(pieces.flat());
    const bad = new Set(this.#bad.map(({ record }) => record));
    const convert = async (part: readonly KafkaRecord[]): Promise<unknown> =>
      this.#batches.push(...(await this.#convert(part)));
    for (const piece of pieces)
      await this.#sift(
        piece.filter((record) => !bad.has(record)),
        convert,
      );
    return { batches: this.#batches, bad: this.#bad };
  }

  #isSound(record: KafkaRecord): boolean {
    let problem = this.json && problemWithJson(record);
    for (const column of this.columns) problem ??= column.problemWith?.(record);
    if (problem !== undefined) this.#bad.push({ record, problem });
    return problem === undefined;
  }

  /** From all the records that can have a type, so that one set of types fits them. */
  async #infer(records: readonly KafkaRecord[]): Promise<void> {
    const infer = async (part: readonly KafkaRecord[]): Promise<void> => {
      const filled = part.filter(hasMembers);
      this.schema = filled.length > 0 ? (await this.#readValues(filled, undefined))[0].schema : undefined;
    };
    const parts = await this.#sift(records, infer);
    if (parts.length > 1) await infer(parts.flat());
  }

  /** Has `take` try the records, and smaller parts of them where it refuses. Gives the parts that it took. */
  async #sift(
    records: readonly KafkaRecord[],
    take: (part: readonly KafkaRecord[]) => Promise<unknown>,
  ): Promise<(readonly KafkaRecord[])[]> {
    if (records.length === 0) return [];
    await this.yielder.step();
    try {
      await take(records);
      return [records];
    } catch (error) {
      if (!isPennonError(error, 'InvalidInput')) throw error;
      if (records.length === 1) {
        this.#bad.push({ record: records[0], problem: withoutLine(error.message) });
        return [];
      }
    }
    const taken = [];
    const size = Math.ceil(records.length / PARTS);
    for (let start = 0; start < records.length; start += size)
      taken.push(await this.#sift(records.slice(start, start + size), take));
    return taken.flat();
  }

  async #readValues(records: readonly KafkaRecord[], schema: Schema | undefined): Promise<RecordBatch[]> {
    const batches = await readJsonValues(records, { ...this.json, schema });
    const names = new Set(batches[0].schema.fields.map(({ name }) => name.toLowerCase()));
    const clash = this.columns.find(({ field }) => names.has(field.name));
    if (clash) throw invalidInput(`the value has a member '${clash.field.name}', which is a column of Kafka's own`);
    return batches;
  }

  async #convert(records: readonly KafkaRecord[]): Promise<RecordBatch[]> {
    const skipsValues = this.json?.ignoreExtraColumns && this.schema?.fields.length === 0;
    const values =
      this.json && this.schema && !skipsValues ? await this.#readValues(records, this.schema) : [undefined];
    let start = 0;
    const batches = values.map((batch) => {
      const length = batch?.numRows ?? records.length;
      const own = records.slice(start, start + length);
      start += length;
      const fields = [...(batch?.schema.fields ?? []), ...this.columns.map(({ field }) => field)];
      const added = this.columns.map((column) => fromValues(own.map(column.valueOf), column.field, 0));
      return toRecordBatch(new Schema(fields), { length, columns: [...(batch?.data.children ?? []), ...added] });
    });
    if (start !== records.length) throw new Error(`${records.length} records were read as ${start} rows`);
    // Later values are held to the types and columns that these have brought.
    this.schema = values[0]?.schema ?? this.schema;
    return batches;
  }
}

function* piecesOf(records: readonly KafkaRecord[]): Generator<KafkaRecord[]> {
  let [start, bytes] = [0, 0];
  for (let end = 1; end <= records.length; end++) {
    bytes += records[end - 1].size;
    if (end < records.length && end - start < PIECE.records && bytes < PIECE.bytes) continue;
    yield records.slice(start, end);
    [start, bytes] = [end, 0];
  }
}
