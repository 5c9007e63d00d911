import type { MemoryHold, Yielder } from '@pennon/core/internal';
import { type ColumnBatch, concatData, toRecordBatch, toValues } from '@pennon/core/internal/arrow';
import type { Data, RecordBatch, Schema } from 'apache-arrow';
import type { EngineCall, Input, Query } from '../plan/types.js';
import type { TextWork } from '../sandbox/text-work.js';
import { TRANSLATE } from '../translate/task.js';
import { textLiteral } from '../translate/typed/typed.js';
import { arrowSchemaOf } from '../types/arrow.js';
import { type SqlField, type SqlType, STRING } from '../types/sql-type.js';
import { type Database, plainTask, type Task } from './database.js';
import { errorFromDuckDb } from './errors.js';
import { feedsOf, scanOf, type Tally } from './feeds.js';
import type { Holds } from './holds.js';
import { KeySets } from './key-sets.js';
import { sizeOf, textOf, type WireBatch } from './protocol.js';
import { translateInputOf } from './translate-input.js';
import { weigh } from './weigh.js';
import { unpackColumn } from './wire.js';

interface Planned extends Task {
  readonly fields: readonly SqlField[];
  readonly filteredLate: readonly Input[];
}

/** A larger chunk is a batch by itself, since joining it to others would copy it. */
const MOST_JOINED_BYTES = 2 << 20;

/** One run of a query, on the DuckDB that it has leased. */
export class QueryRun {
  readonly #tally: Tally;
  readonly #signal: AbortSignal;
  readonly #yielder: Yielder;
  readonly #keyMemory: MemoryHold;

  constructor(
    private readonly database: Database,
    private readonly holds: Holds,
    private readonly textWork: TextWork,
    private readonly call: EngineCall,
  ) {
    this.#signal = database.lease.stop.signal;
    this.#yielder = textWork.yielder(call.signal);
    this.#tally = { read: { rows: 0, bytes: 0 }, onProgress: call.onProgress, yielder: this.#yielder };
    this.#keyMemory = database.lease.hold("A join's keys");
  }

  async *batches(query: Query): AsyncGenerator<RecordBatch> {
    const { lease } = this.database;
    await this.holds.tidy(this.database);
    const planned = await this.#planHolding(query);
    await this.#yielder.step();
    const schema = arrowSchemaOf(planned.fields);
    for await (const { batches, done } of this.database.run(planned)) {
      // Most results fit in one reply, and so hold no process while they are read.
      if (done) lease.end();
      else lease.pause();
      const isLarge = batches.length > 1 && sizeOf(batches[batches.length - 1].columns) > MOST_JOINED_BYTES;
      for (const chunks of isLarge ? [batches.slice(0, -1), batches.slice(-1)] : [batches])
        if (chunks.length > 0) yield toRecordBatch(schema, await this.#join(chunks, planned.types, schema));
    }
  }

  /** If it `runs`, the plan has each step's rows and time. */
  async explain(query: Query, extended: boolean, runs: boolean): Promise<string> {
    const [held, sections] = [new Map<Input, string>(), [] as string[]];
    for (const input of query.inputs) {
      const table = await this.holds.find(this.database, input);
      if (table !== undefined) held.set(input, table);
      if (table !== undefined && input.hold?.reason === 'cache')
        sections.push(`== Cache of ${input.label} ==`, ...(await this.#storageOf(table, input)), '');
    }
    const planned = await (runs ? this.#planHolding(query) : this.#plan(query, held));
    for (const { name } of planned.filteredLate)
      sections.push(`${name} keeps many rows, so its filter runs in DuckDB rather than in the scan.`, '');
    const sql = [runs ? 'EXPLAIN ANALYZE ' : 'EXPLAIN ', ...planned.sql];
    const texts = await this.#lastColumn({ ...planned, sql, types: [STRING, STRING] });
    // A profile begins with the translated query, which only EXTENDED shows.
    const plan = texts.map((text) =>
      runs
        ? String(text).slice(Math.max(0, String(text).lastIndexOf('\n┌', String(text).lastIndexOf('Total Time')) + 1))
        : text,
    );
    const translated = extended ? ['== DuckDB SQL ==', textOf(planned.sql), ''] : [];
    return [...sections, ...translated, '== DuckDB Plan ==', ...plan].join('\n');
  }

  async #planHolding(query: Query): Promise<Planned> {
    const held = new Map<Input, string>();
    for (const input of query.inputs) {
      const fill = (table: string): Promise<void> => this.#fill(table, input);
      if (input.hold)
        held.set(input, await this.holds.take(this.database, input, input.hold, this.call.settings, fill));
    }
    return this.#plan(query, held);
  }

  async #plan(query: Query, held: ReadonlyMap<Input, string>): Promise<Planned> {
    const unheld = query.inputs.filter((input) => !held.has(input));
    const streamed = await Promise.all(unheld.map((input) => weigh(input, this.#signal)));
    const tables = new Map([...held, ...streamed.map((input, at) => [input, scanOf(at)] as const)]);
    const input = translateInputOf(query, tables, this.call);
    const { sql, fields, kernels, names } = await this.textWork.runOn(
      this.database.lease,
      TRANSLATE,
      input,
      query.sql.length,
    );
    const feeds = feedsOf(streamed, new KeySets([...held.keys(), ...streamed], this.#keyMemory), this.#tally);
    // A seed gives the same rows the same values only if they come in the same order.
    const isSeeded = kernels.some(({ name }) => name.startsWith('seeded_'));
    return {
      sql: [sql],
      fields,
      types: fields.map(({ type }) => type),
      feeds: isSeeded ? feeds.map((feed) => ({ ...feed, isParallel: false })) : feeds,
      kernels,
      explain: (message) => errorFromDuckDb(message, names),
      filteredLate: streamed.filter(({ isFilteredLate }) => isFilteredLate),
    };
  }

  async #fill(table: string, input: Input): Promise<void> {
    const source =
      input.source.kind === 'query'
        ? await this.#planHolding(input.source.query)
        : {
            ...plainTask(`FROM ${scanOf(0)}`),
            feeds: feedsOf([await weigh(input, this.#signal)], new KeySets([], this.#keyMemory), this.#tally),
          };
    await this.database.execute({ ...source, sql: [`INSERT INTO ${table} `, ...source.sql], types: [] });
  }

  async #storageOf(table: string, { fields }: Input): Promise<string[]> {
    const codecs = "string_agg(DISTINCT compression, ', ' ORDER BY compression) FILTER (segment_type != 'VALIDITY')";
    const sql = `SELECT count(DISTINCT row_group_id) || ' batches, ' || ${codecs} FROM pragma_storage_info(${textLiteral(table)}) GROUP BY column_id ORDER BY column_id`;
    const texts = await this.#lastColumn({ ...plainTask(sql), types: [STRING] });
    return texts.map((text, at) => `${fields[at].name}: ${text ?? 'no values'}`);
  }

  async #lastColumn(task: Task): Promise<unknown[]> {
    const [{ type }] = arrowSchemaOf([{ name: 'text', type: STRING }]).fields;
    const values: unknown[] = [];
    for await (const { batches } of this.database.run(task))
      for (const { columns } of batches)
        values.push(...toValues(unpackColumn(columns[columns.length - 1], STRING, type)));
    return values;
  }

  async #join(chunks: readonly WireBatch[], types: readonly SqlType[], { fields }: Schema): Promise<ColumnBatch> {
    const columns: Data[] = [];
    for (const [at, { type }] of fields.entries()) {
      if (at % 64 === 63) await this.#yielder.step();
      const parts = chunks.map((chunk) => unpackColumn(chunk.columns[at], types[at], type));
      columns.push(concatData(type, parts));
    }
    return { length: chunks.reduce((sum, { length }) => sum + length, 0), columns };
  }
}
