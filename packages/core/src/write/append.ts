import { mapBatches } from '../arrow/closing.js';
import type { ColumnBatch } from '../arrow/data.js';
import type { OpenedInput, WriteInput } from '../arrow/input.js';
import type { Version } from '../commit/version-log.js';
import type { TableContext } from '../handle/context.js';
import { FREE_GROWTH, growthOf } from './growth.js';
import { warnOfIdleOptions } from './idle-settings.js';
import { inputFor } from './input.js';
import { insertThroughNamespace } from './namespace-insert.js';
import { RowsElsewhere, stageRows } from './rows-elsewhere.js';
import { commitStored, settleTypes } from './settle-types.js';
import { gainsTypes } from './settled-schema.js';
import { commitShared } from './shared-commit.js';
import { readIfSmall } from './small-input.js';
import { settingsFor, targetFor } from './transact.js';
import type { TableWriteOptions, WriteResult } from './types.js';

export async function append(
  context: TableContext,
  read: Version,
  rows: WriteInput,
  options: TableWriteOptions,
): Promise<WriteResult> {
  const { snapshot } = read;
  const { signal, onProgress } = options;
  const settings = settingsFor(context, options, snapshot.manifest.config);
  warnOfIdleOptions(context, options, snapshot);
  const target = targetFor(context, snapshot, settings, signal);
  const growth = growthOf(snapshot, settings);
  let input = await inputFor(snapshot.schema, rows, target, growth ?? true);
  const { insert } = context.location;
  // A namespace takes rows only in the table's columns, so those grow before each request that needs it.
  const growing = (opened: OpenedInput): OpenedInput => {
    let last: ColumnBatch['schema'];
    const batches = mapBatches(opened.batches, async (batch) => {
      if (batch.schema && batch.schema !== last) await settleTypes(context, batch.schema.fields, signal, FREE_GROWTH);
      last = batch.schema;
      return batch;
    });
    return { ...opened, batches };
  };
  if (settings.useNamespaceInsert && insert !== undefined && context.commitProperties === undefined) {
    // Tasks send rows in the table's own types, so those that bring new ones pass through here.
    const sendsThere = rows instanceof RowsElsewhere && !growth && !gainsTypes(snapshot.schema, rows.columns);
    const inserted =
      (sendsThere ? await rows.insert(context, target, read) : undefined) ??
      (await insertThroughNamespace({ ...target, insert, snapshot, onProgress }, growth ? growing(input) : input));
    return { version: (await context.log.latest()).snapshot.version, rows: inserted };
  }
  // What a handle records in each of its commits is about that commit alone.
  if (
    settings.shareCommit &&
    (context.metadataUpdate ?? context.commitProperties) === undefined &&
    !(rows instanceof RowsElsewhere)
  ) {
    const found = await readIfSmall(input, target.files.work.memory.limit);
    if ('rows' in found) {
      if (found.rows === 0) return { version: snapshot.version, rows: 0 };
      onProgress?.({ rows: found.rows, bytes: found.bytes });
      const small = { ...found, context, read, target, schema: input.schema };
      const version = await target.files.work.memory.during('Appending', found.bytes, () => commitShared(small));
      return { version, rows: found.rows };
    }
    input = found;
  }
  const staged = await stageRows(context, target, rows, input, onProgress);
  if (staged.rows === 0) return { version: snapshot.version, rows: 0 };
  const { version } = await commitStored(context, read, target, staged);
  return { version, rows: staged.rows };
}
