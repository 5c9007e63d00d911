import { type ChangeResult, isPennonError, PennonError, type Table, type WriteInput } from '@pennon/core';
import { durationType, invalidInput } from '@pennon/core/adapter';
import { contextOf, parseValue, tablePropertiesAmong } from '@pennon/core/internal';
import { z } from 'zod';
import { Refusal } from '../failures.js';
import { branch, flag, mode, text } from './fields.js';
import { type Call, type Fields, type Handlers, handler, tableToChange } from './handler.js';

const MERGE = {
  branch,
  on: z.union([text, z.array(text)]),
  when_matched_update_all: flag.optional(),
  when_matched_update_all_filt: text.optional(),
  when_not_matched_insert_all: flag.optional(),
  when_not_matched_by_source_delete: flag.optional(),
  when_not_matched_by_source_delete_filt: text.optional(),
  timeout: text.optional(),
  // Only a hint about speed: the rows that match are the same either way.
  use_index: flag.optional(),
};

export const ROW_HANDLERS = {
  insertIntoTable: handler({ branch, mode: mode('append', 'overwrite') }, async (call, { branch, mode }) => {
    const { version, inserted } = await writeOrFill(call, branch, async (table, input) => {
      const written = await table.write(input, { writeMode: mode, useNamespaceInsert: false, signal: call.signal });
      return { version: written.version, inserted: written.rows, updated: 0, deleted: 0 };
    });
    return { version, num_inserted_rows: inserted };
  }),

  mergeInsertIntoTable: handler(MERGE, async (call, request) => {
    const { version, inserted, updated, deleted } = await withTimeout(call, request.timeout, (timed) =>
      writeOrFill(timed, request.branch, (table, input) => merge(table, input, request, timed.signal)),
    );
    return { version, num_inserted_rows: inserted, num_updated_rows: updated, num_deleted_rows: deleted };
  }),

  updateTable: handler(
    { branch, predicate: text.optional(), updates: z.array(z.tuple([text, text])).min(1) },
    async (call, { branch, predicate, updates }) => {
      const table = await tableToChange(call, branch);
      const { version, updated } = await table.update({
        where: predicate,
        set: byColumn(updates),
        signal: call.signal,
      });
      return { version, updated_rows: updated };
    },
  ),

  deleteFromTable: handler({ branch, predicate: text }, async (call, { branch, predicate }) => {
    const { version, deleted } = await (await tableToChange(call, branch)).delete({
      where: predicate,
      signal: call.signal,
    });
    return { version, num_deleted_rows: deleted };
  }),
} satisfies Partial<Handlers>;

export function byColumn(pairs: readonly (readonly [string, string])[]): Record<string, string> {
  const expressions = Object.fromEntries(pairs);
  if (Object.keys(expressions).length < pairs.length) throw invalidInput('A column is named twice');
  return expressions;
}

/** The first rows for a table that was only declared give it its columns. */
async function writeOrFill(
  call: Call,
  branch: string | undefined,
  write: (table: Table, input: WriteInput) => Promise<ChangeResult>,
): Promise<ChangeResult> {
  if (branch !== undefined) return write(await tableToChange(call, branch), (await call.rows()).input);
  const { backend, id, signal } = call;
  const { entry, table } = await backend.lookUp(id, { signal });
  const isFilled = (await contextOf(table).log.findLatest({ signal })) !== undefined;
  const rows = await call.rows();
  if (isFilled) return write(table, rows.input);
  try {
    const properties = tablePropertiesAmong(entry.properties);
    await backend.fill(id, entry, rows.input, { writeMode: 'append', properties, signal });
  } catch (error) {
    if (!isPennonError(error, 'TableAlreadyExists')) throw error;
    throw new PennonError(
      'ConcurrentModification',
      `Another write filled '${backend.locate(id, entry).name}' first. Send this one again`,
    );
  }
  return { version: 1, inserted: rows.count(), updated: 0, deleted: 0 };
}

function merge(
  table: Table,
  input: WriteInput,
  request: Fields<typeof MERGE>,
  signal: AbortSignal,
): Promise<ChangeResult> {
  const { on, when_not_matched_by_source_delete: deletes, when_not_matched_by_source_delete_filt: where } = request;
  const unfiltered = deletes ? 'delete' : 'keep';
  const { when_matched_update_all: updates, when_matched_update_all_filt: condition } = request;
  if (condition !== undefined && updates === false)
    throw invalidInput('when_matched_update_all_filt was given, but when_matched_update_all is false');
  const unconditional = updates ? 'update' : 'ignore';
  return table.merge(input, {
    on,
    whenMatched: condition === undefined ? unconditional : { where: condition },
    whenNotMatched: request.when_not_matched_insert_all ? 'insert' : 'ignore',
    whenAbsentFromSource: where === undefined ? unfiltered : { where },
    signal,
  });
}

async function withTimeout<T>(call: Call, timeout: string | undefined, work: (call: Call) => Promise<T>): Promise<T> {
  if (timeout === undefined) return work(call);
  const aborter = new AbortController();
  const late = new Refusal(503, 'ServiceUnavailable', `The merge took longer than its timeout, ${timeout}`);
  const timer = setTimeout(() => aborter.abort(late), parseValue(durationType, 'timeout', timeout));
  try {
    return await work({ ...call, signal: AbortSignal.any([call.signal, aborter.signal]) });
  } finally {
    clearTimeout(timer);
  }
}
