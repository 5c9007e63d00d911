import duckdb, { type Connection, type DataChunk } from '@duckdb/node-bindings';
import type { Link } from '../../sandbox/child/link.js';
import { BOOLEAN } from '../../types/sql-type.js';
import type { Delivery, Pull, ScanShape } from '../protocol.js';
import { writeCoded } from './coded.js';
import { logicalTypeOf, writeVector } from './vectors.js';

interface Arrival extends Delivery {
  /** All of the batch lies in it. */
  readonly buffer: ArrayBuffer;
}

/** One pass over a scan. DuckDB may make several. */
interface Stream {
  readonly id: number;
  readonly scan: number;
  readonly shape: ScanShape;
  /** For each vector of a chunk, its column in a batch. -1 is the placeholder. */
  readonly places: readonly number[];
  readonly columns: readonly number[];
  readonly arrived: Arrival[];
  current?: Arrival;
  position: number;
}

const CHUNK_ROWS = 2048;
const BATCHES_AHEAD = 2;

/**
 * The table function `pennon_scan(id)`. Its first column is a placeholder, which DuckDB picks when it needs no column.
 * DuckDB's callbacks cannot await, so this thread sleeps until the parent has read the next batch.
 */
export class Scans {
  #shapes: readonly ScanShape[] = [];
  readonly #streams = new Map<number, Stream>();
  #nextStream = 0;

  constructor(private readonly link: Link) {}

  begin(shapes: readonly ScanShape[]): void {
    this.#shapes = shapes;
  }

  end(): void {
    for (const { current } of this.#streams.values()) if (current?.batch) this.link.recycle(current.buffer);
    this.#shapes = [];
    this.#streams.clear();
  }

  register(connection: Connection, threads: number): void {
    const tableFunction = duckdb.create_table_function();
    duckdb.table_function_set_name(tableFunction, 'pennon_scan');
    duckdb.table_function_add_parameter(tableFunction, duckdb.create_logical_type(duckdb.Type.INTEGER));
    duckdb.table_function_supports_projection_pushdown(tableFunction, true);
    duckdb.table_function_set_bind(tableFunction, (info) => {
      const scan = duckdb.get_int32(duckdb.bind_get_parameter(info, 0));
      const shape = this.#shapes[scan];
      for (const [at, type] of [BOOLEAN, ...shape.types].entries())
        duckdb.bind_add_result_column(info, `f${at}`, logicalTypeOf(type));
      duckdb.bind_set_cardinality(info, shape.estimatedRows, false);
      duckdb.bind_set_bind_data(info, { scan });
    });
    duckdb.table_function_set_init(tableFunction, (info) => {
      const { scan } = duckdb.init_get_bind_data(info) as { scan: number };
      const shape = this.#shapes[scan];
      const wanted = Array.from(
        { length: duckdb.init_get_column_count(info) },
        (_, at) => duckdb.init_get_column_index(info, at) - 1,
      );
      const columns = wanted.filter((column) => column >= 0 && column < shape.types.length);
      const id = this.#nextStream++;
      this.#streams.set(id, {
        id,
        scan,
        shape,
        columns,
        places: wanted.map((column) => columns.indexOf(column)),
        arrived: [],
        position: 0,
      });
      duckdb.init_set_init_data(info, { id });
      duckdb.init_set_max_threads(info, shape.isParallel ? threads : 1);
    });
    duckdb.table_function_set_function(tableFunction, (info, chunk) => {
      try {
        const stream = this.#streams.get((duckdb.function_get_init_data(info) as { id: number }).id) as Stream;
        duckdb.data_chunk_set_size(chunk, this.#fill(stream, chunk));
      } catch (error) {
        duckdb.function_set_error(info, (error as Error).message);
      }
    });
    duckdb.register_table_function(connection, tableFunction);
  }

  #fill(stream: Stream, chunk: DataChunk): number {
    if (stream.current === undefined) for (let ahead = 1; ahead < BATCHES_AHEAD; ahead++) this.#pull(stream);
    while (stream.current === undefined || stream.position === stream.current.batch?.length) {
      if (stream.current !== undefined) this.link.recycle(stream.current.buffer);
      this.#pull(stream);
      stream.current = this.#await(stream);
      stream.position = 0;
    }
    const { batch, failed } = stream.current;
    if (failed) throw new Error('The scan failed');
    if (batch === undefined) return 0;
    const count = Math.min(CHUNK_ROWS, batch.length - stream.position);
    stream.places.forEach((place, at) => {
      if (place < 0) return;
      (batch.columns[place].entries ? writeCoded : writeVector)(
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

  #pull({ id, scan, columns }: Stream): void {
    this.link.ask({ stream: id, scan, columns } satisfies Pull);
  }

  #await(stream: Stream): Arrival {
    while (stream.arrived.length === 0) {
      const { message, buffer } = this.link.receive();
      const delivery = message as Delivery;
      this.#streams.get(delivery.stream)?.arrived.push({ ...delivery, buffer });
    }
    return stream.arrived.shift() as Arrival;
  }
}
