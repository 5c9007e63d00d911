import type { DataType, FixedSizeList } from 'apache-arrow';
import { corrupt } from '../../errors.js';
import { decodeMessage } from '../../file/bytes.js';
import { Partitions, Tensor } from '../../generated/indices.js';
import type { Description } from '../kind.js';
import { type IndexFile, isUnusable, type SegmentFiles, type Unusable } from '../segment/segment-files.js';
import { METRICS } from '../vector/distance.js';
import { isBinaryType, vectorTypeOf } from '../vector/vectors.js';
import { DEFAULT_GRAPH } from './design.js';
import { flatQuantizer } from './flat-quantizer.js';
import { isSoundShape, parseGraphs, type StoredGraph } from './graph/graph-file.js';
import { codeNameOf, type Model, spaceOf, VECTOR_INDEX_TYPES } from './model.js';
import { productQuantizer } from './product-quantizer.js';
import type { Quantizer, Space } from './quantizer.js';
import { MOST_RABIT_BITS, rabitQuantizer, rotationBytesOf } from './rabit/rabit-quantizer.js';
import { scalarQuantizer } from './scalar-quantizer.js';
import { fromTensor } from './tensor.js';

export const CENTROID_FILE = 'index.idx';
export const CODE_FILE = 'auxiliary.idx';

/** An opened segment of a vector index. Its partitions are read as they are needed. */
export interface IvfIndex extends Model {
  readonly firstRows: readonly number[];
  readonly rowCounts: readonly number[];
  /** By partition. */
  readonly graphs: readonly (StoredGraph | undefined)[];
  readonly retainedBytes: number;
}

type UnusableIvf = Unusable & Description;

/** The parts of Lance's `storage_metadata` that matter here. */
interface StorageMetadata {
  readonly nbits: number;
  readonly num_sub_vectors: number;
  readonly codebook_position?: number;
  readonly codebook_tensor?: number[];
  readonly transposed?: boolean;
  readonly bounds: { start: number; end: number };
  readonly num_bits: number;
  readonly fast_rotation_signs?: number[] | null;
  readonly packed?: boolean;
  readonly query_estimator?: string;
}

const GRAPH_BYTES = 160;

export function openIvf(files: SegmentFiles, column: DataType): Promise<IvfIndex | UnusableIvf> {
  return files.opened<IvfIndex>([CENTROID_FILE], (file) =>
    readIndex(files, file, vectorTypeOf(column) as FixedSizeList),
  );
}

async function readIndex(files: SegmentFiles, file: IndexFile, vector: FixedSizeList): Promise<IvfIndex | UnusableIvf> {
  const described: { type: string; distance_type: string } = JSON.parse(metadataOf(file, 'lance:index'));
  const type = described.type.toLowerCase();
  const known = VECTOR_INDEX_TYPES.find((name) => name === type);
  const metric = METRICS.find((name) => name === described.distance_type);
  if (known === undefined) return { type, metric, unusable: `Pennon does not read ${type} indices` };
  if (metric === undefined || isBinaryType(vector) !== (metric === 'hamming'))
    return { type, unusable: `its metric is ${described.distance_type}` };
  const space = spaceOf(vector, metric);
  const { centroids, firstRows: graphRows } = await partitionsOf(file);
  const stored = type.includes('hnsw') ? parseGraphs(metadataOf(file, 'lance:hnsw'), graphRows) : undefined;
  const [graph, graphs] = [stored && (stored.shape ?? DEFAULT_GRAPH), stored?.graphs ?? []];
  if (graph && !isSoundShape(graph)) return { type, metric, unusable: 'its graphs have too many links or levels' };
  return files.with(CODE_FILE, async (codes) => {
    const { firstRows, rowCounts } = await partitionsOf(codes);
    if (
      firstRows.length !== rowCounts.length ||
      rowCounts.some((count, at) => firstRows[at] + count > codes.rowCount)
    ) {
      throw corrupt('Its partitions do not lie within its rows');
    }
    const metadata: StorageMetadata = JSON.parse(JSON.parse(metadataOf(codes, 'storage_metadata'))[0]);
    const quantizer = await readQuantizer(codes, codeNameOf(known), space, metadata);
    if (isUnusable(quantizer)) return { type, metric, ...quantizer };
    return {
      space,
      centroids: fromTensor(centroids, rowCounts.length * space.dimension),
      quantizer,
      graph,
      firstRows,
      rowCounts,
      graphs,
      retainedBytes:
        rowCounts.length * (4 * space.dimension + 16) + graphs.length * GRAPH_BYTES + quantizer.retainedBytes,
    };
  });
}

async function readQuantizer(
  file: IndexFile,
  name: Quantizer['name'],
  space: Space,
  metadata: StorageMetadata,
): Promise<Quantizer | Unusable> {
  if (name === 'flat') return flatQuantizer(space);
  if (name === 'sq') return scalarQuantizer(space, { start: metadata.bounds.start, end: metadata.bounds.end });
  if (name === 'rq') return readRabit(file, space, metadata);
  const { nbits: bits, num_sub_vectors: parts, codebook_position: position, codebook_tensor: inline } = metadata;
  if (![4, 8].includes(bits) || space.dimension % parts !== 0) throw corrupt(`It has ${parts} codes of ${bits} bits`);
  const bytes = inline?.length ? Uint8Array.from(inline) : await file.globalBuffer(position ?? -1);
  const codebook = fromTensor(decodeMessage(Tensor, bytes, 'The codebook'), 2 ** bits * space.dimension);
  return productQuantizer(space, { parts, bits }, codebook, metadata.transposed === true);
}

function readRabit({ schema }: IndexFile, space: Space, metadata: StorageMetadata): Quantizer | Unusable {
  const { num_bits: bits, fast_rotation_signs: signs, packed = false, query_estimator: estimator } = metadata;
  if (!Array.isArray(signs)) return { unusable: 'it is rotated by a matrix, which Pennon does not read' };
  if (
    !Number.isInteger(bits) ||
    bits < 1 ||
    bits > MOST_RABIT_BITS ||
    signs.length !== rotationBytesOf(space.dimension)
  )
    throw corrupt(`It has codes of ${bits} bits, and a rotation of ${signs.length} bytes`);
  const quantizer = rabitQuantizer(space, bits, Uint8Array.from(signs), packed);
  const hasColumns = quantizer.layout.columns.every(({ name }) => schema.fields.some((field) => field.name === name));
  if (estimator === 'raw_query' && hasColumns) return quantizer;
  return { unusable: 'another release of Lance wrote its codes, in a layout that Pennon does not read' };
}

function metadataOf({ schema }: IndexFile, key: string): string {
  const value = schema.metadata.get(key);
  if (value === undefined) throw corrupt(`It has no '${key}'`);
  return value;
}

async function partitionsOf(file: IndexFile): Promise<Partitions> {
  return decodeMessage(
    Partitions,
    await file.globalBuffer(Number(metadataOf(file, 'lance:ivf'))),
    'The partition list',
  );
}
