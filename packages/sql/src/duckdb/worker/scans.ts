import { receiveMessageOnPort } from 'node:worker_threads';
import duckdb, { type Connection, type DataChunk } from '@duckdb/node-bindings';
import { BOOLEAN } from '../../types/sql-type.js';
import type { Delivery, Pull, ScanShape, WorkerSetup } from '../protocol.js';
import { logicalTypeOf, writeVector } from './vectors.js';

/** One pass over a scan. DuckDB may make several. */
interface Stream {
  readonly id: number;
  readonly shape: ScanShape;
  /** For each vector of a chunk, its column in a batch. -1 is the placeholder. */
  readonly places: readonly number[];
  readonly columns: readonly number[];
  readonly arrived: Delivery[];
  current?: Delivery;
  position: number;
}

const CHUNK_ROWS = 2048;
const BATCHES_AHEAD = 2;

/**
 * The table function `pennon_scan(id)`. Its first column is a placeholder, which DuckDB picks when it needs no column.
 * DuckDB's callbacks cannot await, so this thread sleeps until the session's thread has read the next batch.
 */
export class Scans {
  readonly #shapes = new Map<number, ScanShape>();
  readonly #streams = new Map<number, Stream>();
  #nextStream = 0;

  constructor(private readonly link: Pick<WorkerSetup, 'port' | 'bell'>) {}

  add(shapes: readonly ScanShape[]): void {
    for (const shape of shapes) this.#shapes.set(shape.id, shape);
  }

  remove(shapes: readonly ScanShape[]): void {
    for (const { id } of shapes) this.#shapes.delete(id);
    for (const { id, shape } of this.#streams.values()) if (shapes.includes(shape)) this.#streams.delete(id);
    while (this.#receive());
  }

  register(connection: Connection, threads: number): void {
    const scan = duckdb.create_table_function();
    duckdb.table_function_set_name(scan, 'pennon_scan');
    duckdb.table_function_add_parameter(scan, duckdb.create_logical_type(duckdb.Type.INTEGER));
    duckdb.table_function_supports_projection_pushdown(scan, true);
    duckdb.table_function_set_bind(scan, (info) => {
      const shape = this.#shapes.get(duckdb.get_int32(duckdb.bind_get_parameter(info, 0))) as ScanShape;
      for (const [at, type] of [BOOLEAN, ...shape.types].entries())
        duckdb.bind_add_result_column(info, `f${at}`, logicalTypeOf(type));
      duckdb.bind_set_cardinality(info, shape.estimatedRows, false);
      duckdb.bind_set_bind_data(info, { id: shape.id });
    });
    duckdb.table_function_set_init(scan, (info) => {
      const shape = this.#shapes.get((duckdb.init_get_bind_data(info) as { id: number }).id) as ScanShape;
      const wanted = Array.from(
        { length: duckdb.init_get_column_count(info) },
        (_, at) => duckdb.init_get_column_index(info, at) - 1,
      );
      const columns = wanted.filter((column) => column >= 0 && column < shape.types.length);
      const id = this.#nextStream++;
      this.#streams.set(id, {
        id,
        shape,
        columns,
        places: wanted.map((column) => columns.indexOf(column)),
        arrived: [],
        position: 0,
      });
      duckdb.init_set_init_data(info, { id });
      duckdb.init_set_max_threads(info, shape.isParallel ? threads : 1);
    });
    duckdb.table_function_set_function(scan, (info, chunk) => {
      try {
        const stream = this.#streams.get((duckdb.function_get_init_data(info) as { id: number }).id) as Stream;
        duckdb.data_chunk_set_size(chunk, this.#fill(stream, chunk));
      } catch (error) {
        duckdb.function_set_error(info, (error as Error).message);
      }
    });
    duckdb.register_table_function(connection, scan);
  }

  #fill(stream: Stream, chunk: DataChunk): number {
    if (stream.current === undefined) for (let ahead = 1; ahead < BATCHES_AHEAD; ahead++) this.#pull(stream);
    while (stream.current === undefined || stream.position === stream.current.batch?.length) {
      this.#pull(stream, stream.current?.buffer);
      stream.current = this.#await(stream);
      stream.position = 0;
    }
    const { batch, failed } = stream.current;
    if (failed) throw new Error('The scan failed');
    if (batch === undefined) return 0;
    const count = Math.min(CHUNK_ROWS, batch.length - stream.position);
    stream.places.forEach((place, at) => {
      if (place < 0) return;
      writeVector(
        duckdb.data_chunk_get_vector(chunk, at),
        stream.shape.types[stream.columns[place]],
        batch.columns[place],
        stream.position,
        count,
      );
    });
    stream.position += count;
    return count;
  }

  #pull({ id, shape, columns }: Stream, spare?: ArrayBuffer): void {
    this.link.port.postMessage({ stream: id, scan: shape.id, columns, spare } satisfies Pull, spare ? [spare] : []);
  }

  #await(stream: Stream): Delivery {
    for (;;) {
      const rung = Atomics.load(this.link.bell, 0);
      while (this.#receive());
      const delivery = stream.arrived.shift();
      if (delivery !== undefined) return delivery;
      Atomics.wait(this.link.bell, 0, rung);
    }
  }

  #receive(): boolean {
    const delivery: Delivery | undefined = receiveMessageOnPort(this.link.port)?.message;
    if (delivery !== undefined) this.#streams.get(delivery.stream)?.arrived.push(delivery);
    return delivery !== undefined;
  }
}
