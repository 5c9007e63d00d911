import { type Data, DataType, Field, Schema, Uint64 } from 'apache-arrow';
import { fixedSizeListData, fixedWidthData } from '../../arrow/data.js';
import type { Yielder } from '../../exec/yielding.js';
import type { TypedMessage } from '../../generated/container.js';
import { Partitions, VectorDetails } from '../../generated/indices.js';
import { rowIdColumn } from '../segment/segment-files.js';
import type { SegmentWriter } from '../segment/segment-writer.js';
import { METRICS } from '../vector/distance.js';
import { widthOf } from './code-windows.js';
import type { BuiltGraph } from './graph/build-graph.js';
import type { GraphShape } from './graph/graph.js';
import { GRAPH_FIELDS, graphBatches } from './graph/graph-file.js';
import { copyInSteps } from './graph/graph-memory.js';
import { CENTROID_FILE, CODE_FILE } from './ivf-reader.js';
import { type Model, partitionCountOf, typeOf } from './model.js';
import type { Partition } from './partition.js';
import type { Quantizer } from './quantizer.js';
import { toTensor } from './tensor.js';

const VECTOR_DETAILS = '/lance.index.pb.VectorIndexDetails';
const BATCH_BYTES = 1 << 20;

export interface NewPartition {
  readonly pieces: readonly Partition[];
  /** In an index with graphs, unless it has no rows. */
  readonly graph?: BuiltGraph;
}

/** `partitions` gives each one in turn. The result is the index's details. */
export async function writeIvf(
  segment: SegmentWriter,
  model: Model,
  partitions: AsyncIterable<NewPartition>,
  yielder: Yielder,
): Promise<TypedMessage> {
  if (model.graph === undefined) {
    await writeCodes(segment, model, partitions, yielder);
    await writeCentroids(segment, model);
  } else {
    await writeBoth(segment, model, model.graph, partitions, yielder);
  }
  const details = {
    metric: METRICS.indexOf(model.space.metric),
    rowsPerPartition: 0,
    graph: model.graph,
    codes: model.quantizer.details,
  };
  return { typeUrl: VECTOR_DETAILS, value: VectorDetails.encode(details).finish() };
}

/** Writes the two files side by side, so that no graph waits in memory for the last partition's codes. */
async function writeBoth(
  segment: SegmentWriter,
  model: Model,
  shape: GraphShape,
  partitions: AsyncIterable<NewPartition>,
  yielder: Yielder,
): Promise<void> {
  const { readable, writable } = new TransformStream<NewPartition, NewPartition>();
  const handOver = writable.getWriter();
  async function* handedOver(): AsyncGenerator<NewPartition> {
    for await (const partition of partitions) {
      await handOver.write(partition);
      yield partition;
    }
    await handOver.close();
  }
  let failure: { error: unknown } | undefined;
  const stop = (end: (reason: unknown) => Promise<void>) => async (error: unknown) => {
    failure ??= { error };
    await end(error).catch(() => {});
  };
  const graphs = readable.values({ preventCancel: true });
  await Promise.all([
    writeCodes(segment, model, handedOver(), yielder).catch(stop((error) => handOver.abort(error))),
    writeGraphs(segment, model, shape, graphs, yielder).catch(
      stop(async (error) => {
        await graphs.return?.().catch(() => {});
        await readable.cancel(error);
      }),
    ),
  ]);
  if (failure) throw failure.error;
}

async function writeCodes(
  segment: SegmentWriter,
  { space, quantizer }: Model,
  partitions: AsyncIterable<NewPartition>,
  yielder: Yielder,
): Promise<void> {
  const rowCounts: number[] = [];
  async function* batches(): AsyncGenerator<Data[]> {
    for await (const { pieces } of partitions) {
      rowCounts.push(pieces.reduce((sum, { ids }) => sum + ids.length / 2, 0));
      const { pack } = quantizer.layout;
      for (const { ids, codes } of pack ? [await joined(pieces, yielder)] : pieces) {
        for (const columns of columnsOf(quantizer, ids, pack ? await pack(codes, yielder) : [codes])) {
          yield columns;
          await yielder.step();
        }
      }
    }
  }
  const { metadata, buffers } = quantizer.stored();
  const schema = schemaOf([new Field('_rowid', new Uint64(), true), ...quantizer.layout.columns], {
    distance_type: space.metric,
    storage_metadata: JSON.stringify([JSON.stringify(metadata)]),
  });
  await segment.write(CODE_FILE, schema, batches(), () => [partitionListOf(rowCounts), ...buffers]);
}

async function writeGraphs(
  segment: SegmentWriter,
  model: Model,
  shape: GraphShape,
  partitions: AsyncIterable<NewPartition>,
  yielder: Yielder,
): Promise<void> {
  const schema = schemaOf([...GRAPH_FIELDS], { 'lance:index': descriptionOf(model) });
  const [rowCounts, metadata]: [number[], string[]] = [[], []];
  async function* batches(): AsyncGenerator<Data[]> {
    for await (const { graph } of partitions) {
      let rows = 0;
      for (const columns of graphBatches(shape, graph, metadata)) {
        rows += columns[0].length;
        yield columns;
        await yielder.step();
      }
      rowCounts.push(rows);
    }
    schema.metadata.set('lance:hnsw', JSON.stringify(metadata));
  }
  await segment.write(CENTROID_FILE, schema, batches(), () => [partitionListOf(rowCounts, model)]);
}

/** With no graphs, the file has no rows. */
function writeCentroids(segment: SegmentWriter, model: Model): Promise<void> {
  const none = new Array<number>(partitionCountOf(model)).fill(0);
  const schema = schemaOf([new Field('__flat_marker', new Uint64(), false)], {
    'lance:index': descriptionOf(model),
    'lance:flat': JSON.stringify(none.map(() => '')),
  });
  return segment.write(CENTROID_FILE, schema, [], () => [partitionListOf(none, model)]);
}

function descriptionOf(model: Model): string {
  return JSON.stringify({ type: typeOf(model).toUpperCase(), distance_type: model.space.metric });
}

function partitionListOf(rowCounts: number[], model?: Model): Uint8Array {
  const firstRows = rowCounts.map(() => 0);
  for (let at = 1; at < rowCounts.length; at++) firstRows[at] = firstRows[at - 1] + rowCounts[at - 1];
  const centroids = model && toTensor(model.space.item, model.centroids, model.space.dimension);
  return Partitions.encode({ firstRows, rowCounts, centroids }).finish();
}

function schemaOf(fields: Field[], metadata: Record<string, string>): Schema {
  return new Schema(fields, new Map(Object.entries({ ...metadata, 'lance:ivf': '1' })));
}

export async function joined(pieces: readonly Partition[], yielder: Yielder): Promise<Partition> {
  if (pieces.length === 1) return pieces[0];
  const ids = new Uint32Array(pieces.reduce((sum, piece) => sum + piece.ids.length, 0));
  const codes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.codes.length, 0));
  let [idsAt, codesAt] = [0, 0];
  for (const piece of pieces) {
    ids.set(piece.ids, idsAt);
    await copyInSteps(piece.codes, codes.subarray(codesAt), yielder);
    idsAt += piece.ids.length;
    codesAt += piece.codes.length;
  }
  return { ids, codes };
}

function* columnsOf(
  { layout, codeBytes }: Quantizer,
  ids: Uint32Array,
  stored: readonly Uint8Array[],
): Generator<Data[]> {
  const step = Math.ceil(BATCH_BYTES / codeBytes);
  for (let start = 0; 2 * start < ids.length; start += step) {
    const count = Math.min(step, ids.length / 2 - start);
    const columns = layout.columns.map((field, at) => {
      const [{ type }, bytes] = [field, stored[at].subarray(start * widthOf(field), (start + count) * widthOf(field))];
      if (!DataType.isFixedSizeList(type)) return fixedWidthData(type, count, bytes);
      return fixedSizeListData(type, count, fixedWidthData(type.valueType, count * type.listSize, bytes));
    });
    yield [rowIdColumn(ids.subarray(2 * start, 2 * (start + count))), ...columns];
  }
}
