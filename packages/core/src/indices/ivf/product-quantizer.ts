import { bytesOf } from '../../arrow/data.js';
import { Limiter, settleAll } from '../../exec/limiter.js';
import type { Yielder } from '../../exec/yielding.js';
import { Tensor } from '../../generated/indices.js';
import { Assigner } from './assign.js';
import { byteCodeField, CodeWindows } from './code-windows.js';
import type { Aim, ByteVectors } from './graph/graph.js';
import { type Training, trainCentroids } from './kmeans.js';
import { type ProductShape, packCodes, unpackCodes } from './product-layout.js';
import type { Quantizer, Space } from './quantizer.js';
import { findBounds, toBytes } from './scalar-quantizer.js';
import { roundTo, toTensor } from './tensor.js';

const VECTORS_IN_STEP = 4096;
const CODES_IN_STEP = 1 << 15;

const TABLE_ROW = 256;
const BLOCK = 16;

/** Gives the codebook by part, entry and dimension. */
export async function trainCodebook(
  training: Training,
  { dimension, item }: Space,
  { parts, bits }: ProductShape,
  sample: Float32Array,
): Promise<Float32Array> {
  const [size, entries] = [dimension / parts, 2 ** bits];
  const codebook = new Float32Array(entries * dimension);
  const trainPart = async (part: number): Promise<void> => {
    const cut = new Float32Array(sample.length / parts);
    for (let from = part * size, to = 0; to < cut.length; from += dimension) {
      if ((to / size) % VECTORS_IN_STEP === 0) await training.yielder.step();
      for (let at = 0; at < size; at++) cut[to++] = sample[from + at];
    }
    codebook.set(await trainCentroids(training, cut, size, entries), part * entries * size);
  };
  const limiter = new Limiter(training.kernels.width + 1);
  await settleAll(Array.from({ length: parts }, (_, part) => limiter.run(() => trainPart(part))));
  return roundTo(item, codebook);
}

/** Except under the dot product, what is coded is a vector less its centroid. This changes `vectors`. */
export function subtractCentroids(vectors: Float32Array, centroids: Float32Array, partitions: Uint32Array): void {
  const dimension = vectors.length / partitions.length;
  for (let row = 0, at = 0; row < partitions.length; row++) {
    for (let from = partitions[row] * dimension, end = at + dimension; at < end; ) vectors[at++] -= centroids[from++];
  }
}

/** In memory each code has a byte of its own, even one of four bits. `byPart` is how stored codes are read. */
export function productQuantizer(space: Space, shape: ProductShape, codebook: Float32Array, byPart = true): Quantizer {
  const [{ dimension, item, metric }, { parts, bits }] = [space, shape];
  const [size, entries] = [dimension / parts, 2 ** bits];
  const blocks = inBlocks(codebook, size);
  const tableBytes = 4 * parts * TABLE_ROW;
  let assigner: Assigner | undefined;
  const metadata = {
    codebook_position: 2,
    nbits: bits,
    num_sub_vectors: parts,
    dimension,
    codebook_tensor: [],
    transposed: true,
  };
  /** `fill` makes the table for a partition, and gives the distance that a row's entries are added to. */
  const openTable = (
    query: Float64Array,
  ): { windows: CodeWindows; table: number; fill(centroid: Float32Array): number } => {
    const windows = new CodeWindows(parts, blocks.byteLength + 4 * dimension + tableBytes);
    const { workspace } = windows;
    const [blocksAt, table] = [workspace.copyIn(bytesOf(blocks)), workspace.allocate(tableBytes)];
    const target = windows.floats(dimension);
    const fillTable = (factor: number): number =>
      workspace.kernels.productTable(factor > 0, factor, target.byteOffset, blocksAt, parts, size, entries, table);
    target.set(query);
    const byDot = metric === 'dot' ? 1 + fillTable(-1) : undefined;
    const fill = (centroid: Float32Array): number => {
      if (byDot !== undefined) return byDot;
      for (let at = 0; at < dimension; at++) target[at] = query[at] - centroid[at];
      return fillTable(metric === 'cosine' ? 0.5 : 1);
    };
    return { windows, table, fill };
  };
  const aim = (query: Float64Array, centroid: Float32Array): Aim => {
    const { windows, table, fill } = openTable(query);
    return { gauge: 'table', start: fill(centroid), target: windows.workspace.copyOut(table, tableBytes), factor: 1 };
  };
  return {
    name: 'pq',
    codeBytes: parts,
    layout: {
      columns: [byteCodeField('__pq_code', (parts * bits) / 8)],
      pack: async (codes, yielder) => [await packCodes(codes, shape, yielder)],
      unpack: ([stored], yielder) => unpackCodes(stored, shape, byPart, yielder),
    },
    details: { $case: 'product', value: { bits, parts } },
    retainedBytes: 3 * codebook.byteLength,
    forGraph: {
      asBytes: (codes, _centroid, yielder) => decodeAsBytes(codes, codebook, shape, yielder),
      walk: { targetBytes: tableBytes, aim },
    },
    stored: () => ({ metadata, buffers: [Tensor.encode(toTensor(item, codebook, dimension)).finish()] }),
    async encode(kernels, { vectors, centroids, partitions }) {
      if (metric !== 'dot') subtractCentroids(vectors, centroids, partitions);
      assigner ??= new Assigner(codebook, parts, size, false);
      return new Uint8Array((await assigner.assign(kernels, vectors)).nearest);
    },
    measure(query, runs, nearest) {
      const { windows, table, fill } = openTable(query);
      const { kernels } = windows.workspace;
      const alive = windows.floats(windows.rows).byteOffset;
      let start = 0;
      const sum = (at: number, count: number, out: number): number =>
        kernels.productDistances(table, at, count, parts, start, nearest.bound, alive, out);
      for (const run of runs) {
        start = fill(run.centroid);
        if (start <= nearest.bound) windows.scan(run, sum);
      }
    },
  };
}

async function decodeAsBytes(
  codes: Uint8Array,
  codebook: Float32Array,
  { parts, bits }: ProductShape,
  yielder: Yielder,
): Promise<ByteVectors> {
  const bounds = await findBounds(codebook, yielder);
  const [entries, size] = [toBytes(codebook, bounds), codebook.length / parts / 2 ** bits];
  const bytes = new Uint8Array(codes.length * size);
  for (let at = 0, to = 0; at < codes.length; at++) {
    if (at % CODES_IN_STEP === 0) await yielder.step();
    for (let from = (((at % parts) << bits) + codes[at]) * size, end = to + size; to < end; )
      bytes[to++] = entries[from++];
  }
  return { bytes, start: bounds.start, unit: (bounds.end - bounds.start) / 255 };
}

function inBlocks(codebook: Float32Array, size: number): Float32Array {
  const blocks = new Float32Array(codebook.length);
  for (let entry = 0, from = 0; from < codebook.length; entry++) {
    const first = (entry - (entry % BLOCK)) * size + (entry % BLOCK);
    for (let at = 0; at < size; at++) blocks[first + at * BLOCK] = codebook[from++];
  }
  return blocks;
}
