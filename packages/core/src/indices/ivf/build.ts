import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { sliceBatch } from '../../arrow/slice.js';
import { takeData } from '../../arrow/take.js';
import { columnIdsAround, countLiveRows, type Fragment, hasStableRowIds, sameValues } from '../../commit/snapshot.js';
import { invalidInput } from '../../errors.js';
import { runAhead } from '../../exec/run-ahead.js';
import { type Build, type Builder, type LostBuild, purposeOf, reporterOf, rowsToIndex } from '../segment/build.js';
import { type Locator, locateByAddress, locateByStableId, type Segment } from '../segment/locator.js';
import { rowIdsOf, SegmentFiles } from '../segment/segment-files.js';
import { usableVectorsOf } from '../vector/usable.js';
import { isList } from '../vector/vectors.js';
import { Assigner } from './assign.js';
import type { VectorDesign } from './design.js';
import { newPartitions } from './gather.js';
import { type IvfIndex, openIvf } from './ivf-reader.js';
import { writeIvf } from './ivf-writer.js';
import { kernelsFor } from './kernel-runner.js';
import { type Model, partitionCountOf, sameModel, sampleSizeOf, trainModel, versionOf } from './model.js';
import type { Partition } from './partition.js';
import { PartitionSorter } from './partition-sorter.js';
import { RABIT_COST } from './rabit/rabit-quantizer.js';
import { sampleVectors, vectorsPerRow } from './sample.js';

const MOST_SAMPLE_BYTES = 512 << 20;
/** How many bytes of codes are held before they are put aside in the store. */
const MOST_HELD_BYTES = 64 << 20;
const VALUES_IN_JOB = 1 << 18;
/** About how many rounds over its whole sample training comes to. */
const USUAL_ROUNDS = 20;

/** Trains on a sample, and codes every row. */
export function newVectorBuilder(designFor: (vectors: number) => VectorDesign): Builder {
  return async (build, lost) =>
    extend(build, lost ? await keepUnchanged(build, lost) : { model: await train(build, designFor), kept: [] });
}

/** Keeps the partitions and codes that there are, and adds the rows that they lack. */
export function updatingVectorBuilder(
  segments: readonly Segment<IvfIndex>[],
  all: readonly Segment<IvfIndex>[],
): Builder {
  const largestFirst = all.toSorted((a, b) => b.fragments.length - a.fragments.length);
  const [{ content: model }] = largestFirst;
  const kept = largestFirst.filter((each) => segments.includes(each) && sameModel(each.content, model));
  return async (build, lost) => extend(build, lost ? await keepUnchanged(build, lost) : { model, kept });
}

interface Start {
  readonly model: Model;
  /** Their rows are coded already. */
  readonly kept: readonly Segment<IvfIndex>[];
}

async function train(build: Build, designFor: (vectors: number) => VectorDesign): Promise<Model> {
  const perRow = await vectorsPerRow(build);
  const vectors = perRow * countLiveRows(build.snapshot.fragments);
  const design = designFor(vectors);
  const { space, partitions, product } = design;
  const least = Math.max(partitions, product === undefined ? 0 : 2 ** product.bits);
  const { memory } = build.files.work;
  const rowBytes = 4 * space.dimension;
  const fitting = Math.floor(Math.min(MOST_SAMPLE_BYTES, memory.limit / 4) / rowBytes);
  const wanted = Math.max(least, Math.min(sampleSizeOf(design), fitting));
  // Training may copy most of the sample, and holds the centroids in several forms.
  const bytes = Math.min(2 * (wanted + 2 * least), 6 * vectors) * rowBytes;
  return memory.during(purposeOf(build), bytes, async () =>
    trainOn(build, design, await sampleVectors(build, space, { wanted, least, perRow }), least),
  );
}

function trainOn(build: Build, design: VectorDesign, sample: Float32Array, least: number): Promise<Model> {
  const { space, partitions, product, maxIterations } = design;
  const entries = product === undefined ? 0 : 2 ** product.bits;
  const rows = sample.length / space.dimension;
  if (rows < least) {
    const needs = rows < partitions ? `${partitions} partitions need` : 'its codes need';
    const remedy = 'Index it once it has more: searches are exact until then';
    throw invalidInput(
      `Column '${build.column.field.name}' has ${rows} vectors to train on, and ${needs} ${least}. ${remedy}`,
    );
  }
  const kernels = kernelsFor(build.files.work, sample.length * (partitions + entries) * USUAL_ROUNDS, build.signal);
  const onRound = (): void => build.onProgress?.({ stage: 'training', rows, bytes: sample.byteLength });
  return trainModel({ kernels, yielder: build.yielder, maxIterations, onRound }, design, sample);
}

/** What is still true of a build that could not commit. Rows that have moved may also have changed, so they are not. */
async function keepUnchanged({ files, snapshot, fragments: wanted, column }: Build, lost: LostBuild): Promise<Start> {
  const stored = new SegmentFiles(files, snapshot, lost.message);
  const content = (await openIvf(stored, column.leaf.type)) as IvfIndex;
  const ids = new Set(wanted.map(({ id }) => id));
  const before = new Map(lost.fragments.filter(({ id }) => ids.has(id)).map((fragment) => [fragment.id, fragment]));
  const isStable = hasStableRowIds(snapshot);
  const fieldIds = columnIdsAround(snapshot, column.leaf.id);
  const fragments = snapshot.fragments.flatMap((fragment, at) =>
    isStable === hasStableRowIds(lost.snapshot) && sameValues(fieldIds, fragment, before.get(fragment.id)) ? [at] : [],
  );
  const locator = (): Promise<Locator> =>
    isStable ? locateByStableId(files, snapshot, fragments) : locateByAddress(files, snapshot, fragments, new Map());
  return { model: content, kept: [{ files: stored, content, fragments, locator }] };
}

async function extend(build: Build, { model, kept }: Start): ReturnType<Builder> {
  const { snapshot, segment, yielder } = build;
  const covered = new Set(kept.flatMap(({ fragments }) => fragments.map((at) => snapshot.fragments[at])));
  const added = build.fragments.filter((fragment) => !covered.has(fragment));
  const { memory } = build.files.work;
  const [rowBytes, heldBytes] = [model.quantizer.codeBytes + 8, Math.min(MOST_HELD_BYTES, memory.limit / 8)];
  const hold = memory.hold(purposeOf(build));
  const sorter = new PartitionSorter(
    partitionCountOf(model),
    model.quantizer.codeBytes,
    (name) => segment.at(name),
    yielder,
    heldBytes,
  );
  try {
    const vectors = added.length === 0 ? 0 : countLiveRows(added) * (await vectorsPerRow(build));
    hold.grow(2 * Math.min(heldBytes, vectors * rowBytes) + 2 * model.centroids.byteLength);
    await encodeRows(build, model, added, vectors, sorter);
    const details = await writeIvf(segment, model, newPartitions(build, model, kept, sorter, hold), yielder);
    return { details, indexVersion: versionOf(model.quantizer.name) };
  } finally {
    hold.release();
    await sorter.discard();
  }
}

async function encodeRows(
  build: Build,
  model: Model,
  fragments: readonly Fragment[],
  vectors: number,
  sorter: PartitionSorter,
): Promise<void> {
  const { space, centroids, quantizer } = model;
  const total = countLiveRows(fragments);
  const { details } = quantizer;
  const coding = details?.$case === 'product' ? 2 ** details.value.bits : quantizer.name === 'rq' ? RABIT_COST : 1;
  const comparisons = partitionCountOf(model) + coding;
  const kernels = kernelsFor(build.files.work, vectors * space.dimension * comparisons, build.signal);
  const assigner = new Assigner(centroids, 1, space.dimension, space.metric === 'dot');
  async function* jobs(): AsyncGenerator<ColumnBatch> {
    for await (const batch of rowsToIndex(build, fragments)) {
      const [column] = batch.columns;
      const perRow = isList(column.type) ? Math.max(1, column.children[0].length / column.length) : 1;
      for (
        let start = 0, step = Math.ceil(VALUES_IN_JOB / space.dimension / perRow);
        start < batch.length;
        start += step
      )
        yield sliceBatch(batch, start, Math.min(batch.length, start + step));
    }
  }
  const encode = async (batch: ColumnBatch): Promise<Partition & { batch: ColumnBatch; partitions: Uint32Array }> => {
    await build.yielder.step();
    const usable = usableVectorsOf(batch.columns[0], space.metric);
    const { nearest: partitions } = await assigner.assign(kernels, usable.vectors);
    await build.yielder.step();
    const codes = await quantizer.encode(kernels, { ...usable, centroids, partitions });
    return { batch, partitions, ids: rowIdsOf(takeData(batch.columns[1], usable.rows)), codes };
  };
  const report = reporterOf(build, 'indexing', total);
  for await (const { batch, partitions, ids, codes } of runAhead(
    jobs(),
    encode,
    ({ length }) => length < 2 * kernels.width,
  )) {
    await build.yielder.step();
    await sorter.add(partitions, ids, codes);
    report(batch.length, batchByteSize(batch));
  }
}
