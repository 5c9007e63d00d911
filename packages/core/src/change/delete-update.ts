import type { Data } from 'apache-arrow';
import { sliceBatch } from '../arrow/slice.js';
import { invalidInput } from '../errors.js';
import type { ExpressionCall } from '../expr/schedule.js';
import type { LanceSchema } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import { withIndices } from '../query/with-indices.js';
import { columnsOf, compileFilter, projectionOf } from '../read/columns.js';
import { loadedParts } from '../read/output.js';
import { Positions } from '../read/positions.js';
import { rowCountOf } from '../read/row-set.js';
import { readFragmentRows, scanFragmentRows } from '../read/scan-batches.js';
import { userSchemaOf } from '../read/user-schema.js';
import { progressOf } from '../write/progress.js';
import { changeRowsInTurn, changeSettings, FILE_OPTION_NAMES } from '../write/redo.js';
import { redoIfTypesArrive } from '../write/settle-types.js';
import { constantFormula, type Formula, fieldOfFormula, findColumns, inputsOf, sqlFormula } from './assignments.js';
import { computedParts } from './computed-parts.js';
import { RowChanges } from './row-changes.js';
import type { ChangeResult, DeleteOptions, UpdateOptions } from './types.js';

export async function deleteRows(context: TableContext, options: DeleteOptions): Promise<ChangeResult> {
  if (typeof options?.where !== 'string')
    throw invalidInput("delete needs { where }. To delete every row, give where: 'true'");
  const { where, signal } = options;
  return changeRowsInTurn(context, signal, async (read) => {
    const { snapshot } = read;
    const settings = changeSettings(context, read, options, ['where', 'params'], 'delete');
    const plan = {
      snapshot,
      fragments: snapshot.fragments,
      columns: [],
      filter: await compileFilter(context.log.files, snapshot.schema, options, true),
      signal,
    };
    const report = progressOf(context.log.files, options);
    const indexById = new Map(snapshot.fragments.map(({ id }, index) => [id, index]));
    return RowChanges.run(context, { read, settings, signal }, async (changes) => {
      for await (const { reader, rows } of scanFragmentRows(
        context.log.files,
        withIndices(context.log.files, plan),
        async (found) => found,
      )) {
        changes.deleteRows(indexById.get(reader.fragment.id) as number, rows);
        await report({ length: rowCountOf(rows), columns: [] });
      }
      // Without its parameters, which are often the very values that are to be erased.
      return changes.commit({ predicate: where });
    });
  });
}

export async function updateRows(context: TableContext, options: UpdateOptions): Promise<ChangeResult> {
  const { signal } = options;
  const { files } = context.log;
  const call = { work: files.work, signal };
  return changeRowsInTurn(context, signal, async (read) => {
    const { snapshot } = read;
    const { schema } = snapshot;
    const settings = changeSettings(
      context,
      read,
      options,
      ['where', 'params', 'set', 'values', ...FILE_OPTION_NAMES],
      'update',
    );
    const formulas = await formulasOf(call, schema, options);
    const { fields } = userSchemaOf(schema);
    const assignments = [...formulas]
      .sort(([a], [b]) => a - b)
      .map(([index, formula]) => ({ field: fields[index], formula }));
    const assigned = [...formulas].map(([index, formula]) => fieldOfFormula(schema.fields[index].name, formula));
    const kept = projectionOf(
      schema,
      columnsOf(schema).whole.columns.filter((_, index) => !formulas.has(index)),
      'bytes',
    );
    const columns = [...new Set([...kept.columns, ...inputsOf(formulas.values())])];
    const plan = {
      snapshot,
      fragments: snapshot.fragments,
      columns,
      filter: await compileFilter(files, schema, options, true),
      signal,
    };
    const [positions, report] = [new Positions(snapshot), progressOf(context.log.files, options)];
    const scan = scanFragmentRows(files, withIndices(files, plan), async (found) => ({
      found,
      batch: await readFragmentRows(found, columns),
    }));
    return RowChanges.run(context, { read, settings, signal }, async (changes) => {
      let done = 0;
      for await (const { found, batch } of scan) {
        if (done === 0 && batch.length > 0) await redoIfTypesArrive(context, snapshot, assigned, signal);
        const origins = positions.ofRows(found.reader.fragment, found.rows);
        let start = 0;
        const others = { length: batch.length, columns: batch.columns.slice(0, kept.columns.length) };
        for await (const computed of computedParts(call, assignments, columns, batch, done)) {
          const first = start;
          for await (const part of loadedParts(files, kept, sliceBatch(others, first, first + computed.length))) {
            const end = start + part.length;
            const [unchanged, changed] = [part, sliceBatch(computed, start - first, end - first)].map((each) =>
              each.columns.values(),
            );
            const updated = fields.map((_, index) => (formulas.has(index) ? changed : unchanged).next().value as Data);
            await changes.update(origins.subarray(start, end), { length: part.length, columns: updated });
            await report(part);
            start = end;
          }
        }
        done += batch.length;
      }
      return changes.commit({ predicate: '' });
    });
  });
}

/** By column index. */
async function formulasOf(
  call: ExpressionCall,
  schema: LanceSchema,
  { set = {}, values = {} }: UpdateOptions,
): Promise<Map<number, Formula>> {
  const expressions = Object.entries(set);
  const constants = Object.entries(values).filter(([, value]) => value !== undefined);
  const indices = findColumns(
    schema,
    [...expressions, ...constants].map(([name]) => name),
  );
  if (indices.length === 0)
    throw invalidInput("update needs a column in 'set' or in 'values'; undefined leaves one out");
  const { fields } = userSchemaOf(schema);
  const formulas: Formula[] = [];
  for (const [name, sql] of expressions) formulas.push(await sqlFormula(call, schema, name, sql));
  for (const [, value] of constants) formulas.push(constantFormula(fields[indices[formulas.length]], value));
  return new Map(indices.map((index, at) => [index, formulas[at]]));
}
