import { Field, Uint64 } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../../../arrow/data.js';
import { countLiveRows } from '../../../commit/snapshot.js';
import { InvertedDetails } from '../../../generated/inverted.js';
import type { SystemColumn } from '../../../read/columns.js';
import { takePositions } from '../../../read/take.js';
import { type Build, type Builder, purposeOf, reporterOf, rowsToIndex } from '../../segment/build.js';
import type { Segment } from '../../segment/locator.js';
import type { TextContent } from '../content.js';
import { formatVersionOf, type TextSettings } from '../settings.js';
import { Tokenizer } from '../words/tokenizer.js';
import { invertInParallel } from './parallel.js';
import { isReusable, reusePartitions } from './reuse.js';
import { partitionTask } from './tasks.js';
import { prefixOf, writeMetadata, writePartition } from './write.js';

/** The most text in one partition. */
const PARTITION_BYTES = 2 ** 25;
const ROW_ID: SystemColumn = { system: '_rowid', field: new Field('_rowid', new Uint64(), true) };
/** Rows are taken so many at a time, after a first few that show how large they are. */
const [FIRST_TAKEN_ROWS, TAKEN_BYTES] = [16, 2 ** 20];

/** Each chunk of the column becomes a partition, so no more than a few chunks are ever in memory. */
export async function buildInverted(
  build: Build,
  settings: TextSettings,
  old: readonly Segment<TextContent>[],
): ReturnType<Builder> {
  const { files, snapshot, signal, segment } = build;
  const { analysis } = await Tokenizer.of(settings);
  const reused = old.filter((each) => each.fragments.length > 0 && isReusable(each, settings));
  const covered = new Set(reused.flatMap(({ fragments }) => fragments.map((at) => snapshot.fragments[at].id)));
  const fragments = build.fragments.filter(({ id }) => !covered.has(id));
  await files.work.memory.during(purposeOf(build), 0, async (hold) => {
    const { partitions: kept, redone } = await reusePartitions(build, reused, hold);
    const rows = redone.reduce((sum, { length }) => sum + length, countLiveRows(fragments));
    const report = reporterOf(build, 'indexing', rows);
    async function* batches(): AsyncGenerator<ColumnBatch> {
      for (const source of [...redone.map((positions) => rowsAt(build, positions)), rowsToIndex(build, fragments)]) {
        for await (const batch of source) {
          report(batch.length, batchByteSize(batch));
          yield batch;
        }
      }
    }
    let partitions = kept;
    for await (const partition of invertInParallel({
      ...{ work: files.work, signal, purpose: purposeOf(build), rows, mostChunkBytes: PARTITION_BYTES },
      task: partitionTask,
      input: { analysis, withPosition: settings.withPosition, blockSize: settings.blockSize },
      batches: batches(),
    })) {
      if (partition.lengths.length > 0) await writePartition(build, prefixOf(partitions++), partition, settings);
    }
    await writeMetadata(segment, partitions, settings);
  });
  const details = { typeUrl: '/lance.table.InvertedIndexDetails', value: detailsOf(settings) };
  return { details, indexVersion: formatVersionOf(settings) };
}

async function* rowsAt({ files, snapshot, column }: Build, positions: Float64Array): AsyncGenerator<ColumnBatch> {
  for (let start = 0, count = FIRST_TAKEN_ROWS; start < positions.length; ) {
    const batch = await takePositions(files, snapshot, [column, ROW_ID], positions.subarray(start, start + count));
    start += count;
    count = Math.min(4 * count, Math.ceil((count * TAKEN_BYTES) / batchByteSize(batch)));
    yield batch;
  }
}

function detailsOf(settings: TextSettings): Uint8Array {
  const { language, maxTokenLength } = settings;
  const details = InvertedDetails.create({
    ...settings,
    language: JSON.stringify(language),
    maxTokenLength: maxTokenLength ?? undefined,
    postingFormat: formatVersionOf(settings),
  });
  return InvertedDetails.encode(details).finish();
}
