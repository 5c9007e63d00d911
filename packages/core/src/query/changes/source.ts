// The change feed as a source of rows.
import type { ColumnBatch } from '../../arrow/data.js';
import { sliceBatch } from '../../arrow/slice.js';
import { takeBatch } from '../../arrow/take.js';
import { timestampOf } from '../../commit/snapshot.js';
import type { VersionLog } from '../../commit/version-log.js';
import { runSteps } from '../../exec/steps.js';
import { type Predicate, predicateFrom, sourceOf } from '../../expr/compile.js';
import { selectRows } from '../../expr/schedule.js';
import type { TableContext } from '../../handle/context.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { type Column, columnsOf, compileFilter } from '../../read/columns.js';
import { QUERY_OPTION_NAMES } from '../plan.js';
import type { RowRequest, RowSource } from '../row-source.js';
import { ColumnHistory } from './columns.js';
import { changesOf } from './diff.js';
import { changeColumns, changeFields } from './own-columns.js';
import { rangeOf, stepsIn, type VersionRange } from './range.js';
import { readPicked } from './read-picked.js';
import type { ChangesOptions, ChangeType } from './types.js';

const OPTION_NAMES = ['from', 'to', ...QUERY_OPTION_NAMES.filter((name) => !/^(version|computed|orderBy)$/.test(name))];
/** Within a commit, what goes comes before what takes its place. */
const IN_ORDER: readonly ChangeType[] = ['delete', 'update_preimage', 'update_postimage', 'insert'];
const OWN_FIELDS = changeFields();

export async function changesSource(context: TableContext, options: ChangesOptions): Promise<RowSource> {
  refuseUnknownKeys(options, OPTION_NAMES, 'changes option');
  const { log } = context;
  const range = await rangeOf(context, options);
  const { schema } = (await log.at(range.last, options)).snapshot;
  const { where, params, signal } = options;
  const fields = [...columnsOf(schema).fields, ...OWN_FIELDS];
  if (where === undefined) await compileFilter(log.files, schema, options);
  const predicate =
    where === undefined
      ? undefined
      : await runSteps(predicateFrom(sourceOf(where, { params }), fields), log.files.work.yielder(signal));
  return {
    version: range.last,
    ownFields: OWN_FIELDS,
    allowsNulls: true,
    find: (_, request) => ({
      batches: () => within(request, passing(log, range, request, predicate)),
      explain: async () => [`Compare each of versions ${range.first} to ${range.last} with the one before it`],
    }),
  };
}

async function* passing(
  log: VersionLog,
  range: VersionRange,
  request: RowRequest,
  predicate: Predicate | undefined,
): AsyncGenerator<ColumnBatch> {
  const { columns, snapshot, signal } = request;
  if (predicate === undefined) return yield* changedRows(log, range, request, columns);
  const known = columnsOf(snapshot.schema).columns;
  const read = [...new Set([...columns, ...predicate.inputs.flatMap((at) => known[at] ?? [])])];
  const places = predicate.inputs.map((at) =>
    at < known.length ? read.indexOf(known[at]) : read.length + at - known.length,
  );
  for await (const { length, columns: all } of changedRows(log, range, request, read)) {
    const inputs = { length, columns: places.map((place) => all[place]) };
    const rows = await selectRows({ work: log.files.work, signal }, predicate, inputs);
    const shown = { length, columns: [...all.slice(0, columns.length), ...all.slice(read.length)] };
    if (rows.length > 0) yield rows.length === length ? shown : takeBatch(shown, rows);
  }
}

async function* changedRows(
  log: VersionLog,
  range: VersionRange,
  { snapshot: last, signal }: RowRequest,
  columns: readonly Column[],
): AsyncGenerator<ColumnBatch> {
  const { files } = log;
  const history = new ColumnHistory(log, range, last, { signal });
  for await (const step of stepsIn(log, range, { signal })) {
    const hold = files.work.memory.hold(`Finding the changes of version ${step.after.version} of '${log.name}'`);
    const commit = { version: step.after.version, time: timestampOf(step.after).getTime() };
    try {
      const changes = await changesOf({ files, signal, hold, yielder: files.work.yielder(signal) }, step, history);
      for (const type of IN_ORDER.filter((each) => changes[each].size > 0)) {
        const snapshot = type === 'delete' || type === 'update_preimage' ? step.before : step.after;
        const reading = await history.reading(snapshot, columns);
        for await (const batch of readPicked(files, snapshot, changes[type], reading.columns, signal)) {
          const { length } = batch;
          yield { length, columns: [...reading.convert(batch).columns, ...changeColumns(type, commit, length)] };
        }
      }
    } finally {
      hold.release();
    }
  }
}

async function* within(
  { offset = 0, limit = Number.POSITIVE_INFINITY }: RowRequest,
  batches: AsyncGenerator<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  if (limit === 0) return;
  let seen = 0;
  for await (const batch of batches) {
    const [start, end] = [Math.max(0, offset - seen), Math.min(batch.length, offset + limit - seen)];
    if (start < end) yield end - start === batch.length ? batch : sliceBatch(batch, start, end);
    seen += batch.length;
    if (seen >= offset + limit) return;
  }
}
