import type { DataType, FixedSizeList } from 'apache-arrow';
import { typeName } from '../../arrow/type-name.js';
import { detailsNameOf } from '../../commit/index-types.js';
import { decodeMessage } from '../../file/bytes.js';
import { VectorDetails } from '../../generated/indices.js';
import type { IndexMessage } from '../../generated/manifest.js';
import type { IndexKind } from '../kind.js';
import { METRICS } from '../vector/distance.js';
import { isBinaryType, refusalOfVectors, vectorTypeOf } from '../vector/vectors.js';
import { newVectorBuilder, updatingVectorBuilder } from './build.js';
import { designVectorIndex, type VectorOptions } from './design.js';
import { efOf } from './graph/walk.js';
import { type IvfIndex, openIvf } from './ivf-reader.js';
import { searchIvf } from './ivf-search.js';
import { partitionCountOf, typeOf, type VectorIndexType, versionOf } from './model.js';

const OPTIONS = ['metric', 'numPartitions', 'targetPartitionSize', 'sampleRate', 'maxIterations'];
const PRODUCT_OPTIONS = ['numSubVectors', 'numBits'];
const GRAPH_OPTIONS = ['m', 'efConstruction', 'maxLevel'];
const CODE_NAMES = { product: 'pq', scalar: 'sq', rabit: 'rq', flat: 'flat' } as const;

/** Vectors in partitions around centroids, each vector stored whole or as a code, and each partition perhaps with a graph. */
export const IVF: IndexKind<IvfIndex, VectorOptions> = {
  types: {
    ivf_flat: OPTIONS,
    ivf_pq: [...OPTIONS, ...PRODUCT_OPTIONS],
    ivf_sq: OPTIONS,
    ivf_rq: [...OPTIONS, 'numBits'],
    ivf_hnsw_flat: [...OPTIONS, ...GRAPH_OPTIONS],
    ivf_hnsw_pq: [...OPTIONS, ...GRAPH_OPTIONS, ...PRODUCT_OPTIONS],
    ivf_hnsw_sq: [...OPTIONS, ...GRAPH_OPTIONS],
  } satisfies Record<VectorIndexType, string[]>,
  newestVersion: versionOf('flat'),
  refusalOf: (type, name, field) => refusalOfVectors(name, field.type) ?? refusalOfCodes(type, name, field.type),

  declared(message, field) {
    const [name, isVague] = [detailsNameOf(message), vectorTypeOf(field.type) !== undefined];
    if (name !== 'Vector') return name === '' ? { type: 'unknown', isVague } : undefined;
    const { graph, codes, metric } = detailsOf(message);
    if (codes === undefined) return { type: 'vector', isVague };
    const type = `ivf_${graph === undefined ? '' : 'hnsw_'}${CODE_NAMES[codes.$case]}`;
    return { type, metric: METRICS[metric], newestVersion: versionOf(CODE_NAMES[codes.$case]) };
  },
  open: (files, { type }) => openIvf(files, type),
  describe: (index) => ({ type: typeOf(index), metric: index.space.metric, numPartitions: partitionCountOf(index) }),

  builder: (type, field, options) => newVectorBuilder(designVectorIndex(type as VectorIndexType, field, options)),
  optionsOf(message, segments) {
    const model = segments.at(0)?.content;
    const details = detailsOf(message);
    const [codes, graph] = [model?.quantizer.details ?? details.codes, model?.graph ?? details.graph];
    return {
      metric: model?.space.metric ?? METRICS[details.metric],
      numPartitions: model && partitionCountOf(model),
      numSubVectors: codes?.$case === 'product' ? codes.value.parts : undefined,
      numBits: codes?.$case === 'product' || codes?.$case === 'rabit' ? codes.value.bits : undefined,
      m: graph?.m,
      efConstruction: graph?.efConstruction,
      maxLevel: graph?.maxLevel || undefined,
    };
  },
  extender: updatingVectorBuilder,

  nearest: {
    isExact: ({ quantizer }) => quantizer.name === 'flat',
    search: searchIvf,
    explain(segments, { nprobes, ef }, sought) {
      const counts = segments.map(({ content }) => partitionCountOf(content));
      const beam = segments.some(({ content }) => content.graph) ? `, with ef ${efOf(ef, sought)}` : '';
      return `${counts.map((count) => `${Math.min(nprobes, count)} of ${count}`).join(' and ')} partitions${beam}`;
    },
  },
};

function refusalOfCodes(type: string, name: string, column: DataType): string | undefined {
  const vector = vectorTypeOf(column) as FixedSizeList;
  if (isBinaryType(vector) && /_[psr]q$/.test(type))
    return `Column '${name}' is ${typeName(column)}, which holds bits. Index it with ivf_flat`;
  if (type === 'ivf_rq' && vector.listSize % 8 !== 0)
    return `Column '${name}' has dimension ${vector.listSize}, and ivf_rq needs a multiple of 8`;
  return undefined;
}

/** Older releases of Lance left the details empty, or out. */
function detailsOf({ details }: IndexMessage): VectorDetails {
  return decodeMessage(VectorDetails, details?.value ?? new Uint8Array(0), "A vector index's details");
}
