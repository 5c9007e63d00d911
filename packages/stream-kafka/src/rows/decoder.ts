import { isPennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { Yielder } from '@pennon/core/internal';
import { fromValues, toRecordBatch, withTypesOf } from '@pennon/core/internal/arrow';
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
    this.schema = known && new Schema(known.fields.filter(({ name }) => !own.has(name)));
  }

  async decode(records: readonly KafkaRecord[]): Promise<Decoded> {
    const pieces: KafkaRecord[][] = [];
    for (const piece of piecesOf(records)) {
      await this.yielder.step();
      pieces.push(piece.filter((record) => this.#isSound(record)));
    }
    if (this.json && !this.schema) await this.#infer(pieces.flat());
    for (const piece of pieces) await this.#sift(piece);
    return { batches: this.#batches, bad: this.#bad };
  }

  #isSound(record: KafkaRecord): boolean {
    let problem = this.json && problemWithJson(record);
    for (const column of this.columns) problem ??= column.problemWith?.(record);
    if (problem !== undefined) this.#bad.push({ record, problem });
    return problem === undefined;
  }

  /** From all the records, so that one set of types fits them. */
  async #infer(records: readonly KafkaRecord[]): Promise<void> {
    if (!records.some(hasMembers)) return;
    const fields = (await readJsonValues(records, { ...this.json }))[0].schema.fields;
    const clash = this.columns.find(({ field }) => fields.some(({ name }) => name === field.name));
    if (clash) throw invalidInput(`The values have a member '${clash.field.name}', which is the name of Kafka's own`);
    this.schema = new Schema(fields);
  }

  async #sift(records: readonly KafkaRecord[]): Promise<void> {
    if (records.length === 0) return;
    await this.yielder.step();
    try {
      this.#batches.push(...(await this.#convert(records)));
    } catch (error) {
      if (!isPennonError(error, 'InvalidInput')) throw error;
      const problem = withoutLine(error.message);
      if (records.length === 1) return void this.#bad.push({ record: records[0], problem });
      const size = Math.ceil(records.length / PARTS);
      for (let start = 0; start < records.length; start += size) await this.#sift(records.slice(start, start + size));
    }
  }

  async #convert(records: readonly KafkaRecord[]): Promise<RecordBatch[]> {
    const { json, schema } = this;
    const values = json && schema ? await readJsonValues(records, { ...json, schema }) : [undefined];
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
    // A column of nulls takes its type from the first value, and later ones are held to that.
    this.schema = schema && withTypesOf(schema, batches[0].schema.fields);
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
