import { bytesOf } from '../../arrow/data.js';
import { invalidInput } from '../../errors.js';
import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';

/**
 * `l2` is the squared distance, `cosine` one minus the cosine, and `dot` one minus the dot product. `hamming`, for
 * vectors of bytes, is how many bits differ.
 */
export type Metric = 'l2' | 'cosine' | 'dot' | 'hamming';

/** In the order that the kernels, and Lance's files, number them. */
export const METRICS: readonly Metric[] = ['l2', 'cosine', 'dot', 'hamming'];

/** Vectors end to end. A `Uint16Array` holds half floats, and a `Uint8Array` bits. */
export type VectorValues = Uint8Array | Uint16Array | Float32Array | Float64Array;

/** Gets the distances of some rows from one query, in a view that the next call overwrites. */
export type TakeDistances = (distances: Float32Array, firstRow: number, query: number) => void;

export function requireMetric(metric: unknown): Metric {
  const known = METRICS.find((name) => name === metric);
  if (known !== undefined) return known;
  throw invalidInput(`'metric' must be 'l2', 'cosine', 'dot' or 'hamming', not '${String(metric)}'`);
}

/** Goes through `vectors` a window at a time, and measures each window from every query while it is in the cache. */
export function measure(
  metric: Metric,
  queries: readonly (Float32Array | Float64Array)[],
  vectors: VectorValues,
  take: TakeDistances,
): void {
  const dimension = queries[0].length;
  const Values =
    vectors instanceof Uint8Array ? Uint8Array : vectors instanceof Float64Array ? Float64Array : Float32Array;
  const rowBytes = dimension * Values.BYTES_PER_ELEMENT;
  const step = Math.max(1, Math.floor(WINDOW_BYTES / 4 / rowBytes));
  const workspace = Workspace.open((2 * step + queries.length) * rowBytes + step * 4);
  const { kernels, bytes } = workspace;
  const queriesAt = workspace.allocate(queries.length * rowBytes);
  const targets = new Values(bytes.buffer as ArrayBuffer, queriesAt, queries.length * dimension);
  for (const [at, query] of queries.entries()) targets.set(query, at * dimension);
  const valuesAt = workspace.allocate(step * rowBytes);
  const copyAt = vectors instanceof Uint16Array ? workspace.allocate(step * rowBytes) : valuesAt;
  const out = new Float32Array(bytes.buffer, workspace.allocate(step * 4), step);
  const kernel = Values === Float64Array ? kernels.wideDistances : kernels.distances;
  const [source, storedBytes] = [bytesOf(vectors), dimension * vectors.BYTES_PER_ELEMENT];
  for (let first = 0, rows = vectors.length / dimension; first < rows; first += step) {
    const count = Math.min(step, rows - first);
    bytes.set(source.subarray(first * storedBytes, (first + count) * storedBytes), copyAt);
    if (copyAt !== valuesAt) kernels.widenHalves(copyAt, count * dimension, valuesAt);
    for (let query = 0; query < queries.length; query++) {
      const queryAt = queriesAt + query * rowBytes;
      if (metric === 'hamming') kernels.bitDistances(queryAt, valuesAt, count, dimension, out.byteOffset);
      else kernel(METRICS.indexOf(metric), queryAt, valuesAt, count, dimension, out.byteOffset);
      take(count === step ? out : out.subarray(0, count), first, query);
    }
  }
}
