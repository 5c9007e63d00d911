import type { Data, FixedSizeList } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { bytesOf } from '../../arrow/data.js';
import { Workspace } from '../../wasm/workspace.js';
import type { Metric } from './distance.js';
import { flattened, isList, valuesOf, wholeVectorsOf } from './vectors.js';

/** The vectors that can be indexed. Null and infinite ones are near nothing, as are those of length 0 under cosine. */
export interface UsableVectors {
  readonly source: Data;
  /** Where each is in `source`. */
  readonly places: Uint32Array;
  /** The row of the column that each is in. */
  readonly rows: Uint32Array;
  /** A copy, at length 1 for cosine, and with a float for each bit for Hamming. */
  readonly vectors: Float32Array;
}

export function usableVectorsOf(column: Data, metric: Metric): UsableVectors {
  const { vectors: source, owners, whole } = isList(column.type) ? flattened(column) : unnested(column);
  const stored = valuesOf(source);
  const floats = stored instanceof Uint8Array ? bitsAsFloats(stored) : stored;
  const dimension = (source.type as FixedSizeList).listSize * (floats === stored ? 1 : 8);
  const workspace = Workspace.open(floats.length * 6 + source.length * 4);
  const { buffer } = workspace.bytes;
  const values = new Float32Array(buffer, workspace.allocate(floats.length * 4), floats.length);
  const finite = new Uint32Array(buffer, workspace.allocate(source.length * 4), source.length);
  if (!(floats instanceof Uint16Array)) values.set(floats);
  else workspace.kernels.widenHalves(workspace.copyIn(bytesOf(floats)), floats.length, values.byteOffset);
  for (let row = 0; whole && row < source.length; row++) if (!getBit(whole, row)) values[row * dimension] = Number.NaN;
  const normalize = metric === 'cosine';
  const kept = workspace.kernels.keepFinite(values.byteOffset, source.length, dimension, normalize, finite.byteOffset);
  const places = finite.slice(0, kept);
  const rows = owners === undefined ? places : places.map((place) => owners[place]);
  return { source, places, rows, vectors: values.slice(0, kept * dimension) };
}

function unnested(vectors: Data): { vectors: Data; owners?: undefined; whole: Uint8Array | undefined } {
  return { vectors, whole: wholeVectorsOf(vectors) };
}

/** The squared distance between two of these is the Hamming distance, so bits are clustered as floats are. */
export function bitsAsFloats(bytes: ArrayLike<number>): Float32Array {
  const floats = new Float32Array(bytes.length * 8);
  for (let at = 0; at < floats.length; at++) floats[at] = (bytes[at >>> 3] >>> (at & 7)) & 1;
  return floats;
}

export function floatsAsBits(floats: Float32Array): Uint8Array {
  const bytes = new Uint8Array(floats.length / 8);
  for (let at = 0; at < floats.length; at++) if (floats[at] > 0.5) bytes[at >>> 3] |= 1 << (at & 7);
  return bytes;
}
