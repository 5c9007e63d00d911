import { type Data, type Field, Schema } from 'apache-arrow';
import { batchByteSize } from '../../arrow/data.js';
import { countLiveRows, type Fragment } from '../../commit/snapshot.js';
import { toData } from '../../expr/run/write.js';
import type { Value } from '../../expr/values/value.js';
import { sizeOfValue } from '../../expr/weight.js';
import type { AddressSpan } from '../kind.js';
import { type Build, type LostBuild, purposeOf, reporterOf, rowsToIndex } from '../segment/build.js';
import { keptBy } from '../segment/kept.js';
import type { Segment } from '../segment/locator.js';
import { rowIdsOf } from '../segment/segment-files.js';
import { type NullRows, withNullRows } from '../sets/null-rows.js';
import { NULL_ROWS, SPAN_FIELDS, ZONES_IN_STEP, type Zones } from './zones.js';

/** A zone's values in the columns of its kind. */
export type Summary = readonly Value[];

export interface Summariser {
  /** Gives what adds some rows of `values` to the open zone. */
  over(values: Data): (start: number, end: number) => void;
  /** Ends the open zone. */
  finish(): Summary;
}

export interface ZoneFile<Content> {
  readonly name: string;
  /** The kind's own, and `SPAN_FIELDS`. */
  readonly fields: readonly Field[];
  readonly metadata: Readonly<Record<string, string>>;
  readonly rowsPerZone: number;
  readonly summariser: Summariser;
  /** What the summariser holds. */
  readonly workingBytes: number;
  summaryIn(segment: Segment<Content>, zone: number): Summary | Promise<Summary>;
}

interface Zone {
  readonly span: AddressSpan;
  readonly summary: Summary;
}

const ROWS_IN_STEP = 1 << 14;
const BATCH_BYTES = 1 << 20;

/** Copies from `segments` the zones of the fragments that are where they were, and reads the others. */
export async function writeZones<Content extends Zones>(
  build: Build,
  lost: LostBuild | undefined,
  segments: readonly Segment<Content>[],
  file: ZoneFile<Content>,
): Promise<void> {
  const whole = segments.filter(({ content }) => content.nullRows !== undefined);
  const { kept, others } = await keptBy(build, lost, whole);
  async function* zones(nulls: NullRows): AsyncGenerator<Zone> {
    for (const { segment, fragmentIds } of kept) {
      const { spans, nullRows = [] } = segment.content;
      for (const [high, bitmap] of nullRows) if (fragmentIds.has(high)) nulls.keep(high, bitmap);
      for (const [at, span] of spans.entries())
        if (fragmentIds.has(span.fragmentId)) yield { span, summary: await file.summaryIn(segment, at) };
    }
    yield* newZones(build, others, file, nulls);
  }
  const schema = new Schema([...file.fields], new Map(Object.entries(file.metadata)));
  await build.files.work.memory.during(purposeOf(build), file.workingBytes, () =>
    withNullRows(build, (nulls) => {
      build.segment.attach(file.name, NULL_ROWS, () => nulls.bytes());
      return build.segment.write(file.name, schema, inBatches(build, file.fields, zones(nulls)));
    }),
  );
}

/** A zone has `rowsPerZone` live rows, and spans the deleted ones between them. */
async function* newZones(
  build: Build,
  fragments: readonly Fragment[],
  { rowsPerZone, summariser }: Pick<ZoneFile<unknown>, 'rowsPerZone' | 'summariser'>,
  nulls: NullRows,
): AsyncGenerator<Zone> {
  const report = reporterOf(build, 'indexing', countLiveRows(fragments));
  let [span, rows] = [{ fragmentId: -1, start: 0, end: 0 }, 0];
  for await (const batch of rowsToIndex(build, fragments, '_rowaddr')) {
    const [add, addresses] = [summariser.over(batch.columns[0]), rowIdsOf(batch.columns[1])];
    nulls.note(batch.columns[0], addresses);
    // A batch lies within one fragment.
    for (let start = 0, end = 0; start < batch.length; start = end) {
      if (rows > 0 && (rows === rowsPerZone || span.fragmentId !== addresses[1])) {
        yield { span, summary: summariser.finish() };
        rows = 0;
      }
      end = Math.min(batch.length, start + ROWS_IN_STEP, start + rowsPerZone - rows);
      span = {
        fragmentId: addresses[1],
        start: rows === 0 ? addresses[2 * start] : span.start,
        end: addresses[2 * end - 2] + 1,
      };
      add(start, end);
      rows += end - start;
      await build.yielder.step();
    }
    report(batch.length, batchByteSize(batch));
  }
  if (rows > 0) yield { span, summary: summariser.finish() };
}

async function* inBatches(
  { yielder }: Build,
  fields: readonly Field[],
  zones: AsyncIterable<Zone>,
): AsyncGenerator<Data[]> {
  const spanAt = fields.indexOf(SPAN_FIELDS[0]);
  let [rows, bytes] = [[] as Value[][], 0];
  const batch = (): Data[] =>
    fields.map(({ type }, at) =>
      toData(
        type,
        rows.map((row) => row[at]),
      ),
    );
  for await (const { span, summary } of zones) {
    rows.push(summary.toSpliced(spanAt, 0, span.fragmentId, span.start, span.end - span.start));
    for (const value of summary) bytes += sizeOfValue(value);
    if (rows.length < ZONES_IN_STEP && bytes < BATCH_BYTES) continue;
    yield batch();
    [rows, bytes] = [[], 0];
    await yielder.step();
  }
  if (rows.length > 0) yield batch();
}
