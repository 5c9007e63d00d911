import { Field, FixedSizeList } from 'apache-arrow';
import { bytesOf, byteWidthOf } from '../../arrow/data.js';
import { takeData } from '../../arrow/take.js';
import type { Yielder } from '../../exec/yielding.js';
import { measure } from '../vector/distance.js';
import { valuesOf } from '../vector/vectors.js';
import type { Aim, ByteVectors } from './graph/graph.js';
import { normalize } from './kmeans.js';
import type { Quantizer, Space } from './quantizer.js';
import { findBounds, toBytes } from './scalar-quantizer.js';
import { viewValues, widen } from './tensor.js';

const VALUES_IN_STEP = 1 << 18;

/** The code of a vector is the vector. */
export function flatQuantizer(space: Space): Quantizer {
  const { dimension, item, metric } = space;
  const length = metric === 'hamming' ? dimension / 8 : dimension;
  const codeBytes = length * byteWidthOf(item);
  const type = new FixedSizeList(length, new Field('item', item, true));
  const walks = metric !== 'hamming' && byteWidthOf(item) === 4;
  const aim = (query: Float64Array): Aim => ({
    gauge: metric as Aim['gauge'],
    target: bytesOf(new Float32Array(query)),
    start: metric === 'l2' ? 0 : 1,
    factor: 1,
  });
  return {
    name: 'flat',
    codeBytes,
    layout: { columns: [new Field('flat', type, metric === 'hamming')] },
    details: { $case: 'flat', value: new Uint8Array(0) },
    retainedBytes: 0,
    forGraph: {
      asBytes: (codes, centroid, yielder) => asBytes(space, codeBytes, codes, centroid, yielder),
      walk: walks ? { targetBytes: codeBytes, aim } : undefined,
    },
    stored: () => ({ metadata: { dim: length }, buffers: [] }),
    async encode(_kernels, { source, places }) {
      return bytesOf(valuesOf(places.length === source.length ? source : takeData(source, places)));
    },
    measure(query, runs) {
      for (const { codes, take } of runs) measure(metric, [query], viewValues(item, codes), take);
    },
  };
}

async function asBytes(
  { dimension, item, metric }: Space,
  codeBytes: number,
  codes: Uint8Array,
  centroid: Float32Array,
  yielder: Yielder,
): Promise<ByteVectors> {
  const [rows, step] = [codes.length / codeBytes, Math.ceil(VALUES_IN_STEP / dimension)];
  const vectorsFrom = (row: number): Float32Array => {
    const vectors = widen(viewValues(item, codes.subarray(row * codeBytes, (row + step) * codeBytes)));
    if (metric === 'cosine') normalize(vectors, dimension);
    if (metric !== 'dot') for (let at = 0; at < vectors.length; at++) vectors[at] -= centroid[at % dimension];
    return vectors;
  };
  let [start, end] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let row = 0; row < rows; row += step) {
    const bounds = await findBounds(vectorsFrom(row), yielder);
    [start, end] = [Math.min(start, bounds.start), Math.max(end, bounds.end)];
  }
  const bytes = new Uint8Array(rows * dimension);
  for (let row = 0; row < rows; row += step) {
    bytes.set(toBytes(vectorsFrom(row), { start, end }), row * dimension);
    await yielder.step();
  }
  return { bytes, start, unit: (end - start) / 255 };
}
