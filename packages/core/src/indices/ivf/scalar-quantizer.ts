import { bytesOf } from '../../arrow/data.js';
import type { Yielder } from '../../exec/yielding.js';
import { byteCodeField, CodeWindows } from './code-windows.js';
import type { Aim } from './graph/graph.js';
import { copyInSteps } from './graph/graph-memory.js';
import type { Quantizer, Space } from './quantizer.js';

const VALUES_IN_STEP = 1 << 18;

/** The least and the greatest value, over all dimensions. */
interface Bounds {
  readonly start: number;
  readonly end: number;
}

export async function findBounds(sample: Float32Array, yielder: Yielder): Promise<Bounds> {
  let [start, end] = [sample[0], sample[0]];
  for (let first = 0; first < sample.length; first += VALUES_IN_STEP) {
    await yielder.step();
    for (let at = first, last = Math.min(sample.length, first + VALUES_IN_STEP); at < last; at++) {
      if (sample[at] < start) start = sample[at];
      if (sample[at] > end) end = sample[at];
    }
  }
  return { start, end };
}

/** Each value becomes a byte. */
export function scalarQuantizer({ dimension, metric }: Space, bounds: Bounds): Quantizer {
  const unit = (bounds.end - bounds.start) / 255;
  const aim = (query: Float64Array): Aim => {
    if (metric === 'dot') {
      const start = 1 - bounds.start * query.reduce((sum, value) => sum + value, 0);
      return {
        gauge: 'weights',
        target: bytesOf(new Float32Array(query.map((value) => -value * unit))),
        start,
        factor: 1,
      };
    }
    // The query is rounded as the rows were, so that the errors of the two cancel.
    const factor = Math.fround(metric === 'cosine' ? unit ** 2 / 2 : unit ** 2);
    return { gauge: 'byteGaps', target: toBytes(new Float32Array(query), bounds), start: 0, factor };
  };
  return {
    name: 'sq',
    codeBytes: dimension,
    layout: { columns: [byteCodeField('__sq_code', dimension)] },
    details: { $case: 'scalar', value: { bits: 8 } },
    retainedBytes: 0,
    forGraph: {
      async asBytes(codes, _centroid, yielder) {
        const bytes = new Uint8Array(codes.length);
        await copyInSteps(codes, bytes, yielder);
        return { bytes, start: bounds.start, unit };
      },
      walk: { targetBytes: 4 * dimension, aim },
    },
    stored: () => ({ metadata: { dim: dimension, num_bits: 8, bounds }, buffers: [] }),
    encode: async (_kernels, { vectors }) => toBytes(vectors, bounds),
    measure(query, runs) {
      const { target, start, factor } = aim(query);
      const windows = new CodeWindows(dimension, target.length);
      const { kernels } = windows.workspace;
      const targetAt = windows.workspace.copyIn(target);
      const [kernel, term] = metric === 'dot' ? [kernels.byteProducts, start] : [kernels.byteDistances, factor];
      for (const run of runs) windows.scan(run, (at, count, out) => kernel(targetAt, at, count, dimension, term, out));
    },
  };
}

/** Rounds down, as Lance does. */
export function toBytes(values: Float32Array, { start, end }: Bounds): Uint8Array {
  const bytes = new Uint8Array(values.length);
  const range = end - start;
  for (let at = 0; at < values.length && range > 0; at++) {
    const scaled = ((values[at] - start) * 255) / range;
    bytes[at] = Math.max(0, Math.min(255, scaled));
  }
  return bytes;
}
