import { Schema } from 'apache-arrow';
import { conformBatch } from '../arrow/cast.js';
import { concatBatches } from '../arrow/concat.js';
import type { ColumnBatch } from '../arrow/data.js';
import type { InputOptions } from '../arrow/input.js';
import { conformMarking, fillLeftOut } from '../arrow/left-out.js';
import { loadRecordBatches } from '../arrow/on-demand.js';
import { sliceBatch } from '../arrow/slice.js';
import { withFinalTypes } from '../arrow/untyped.js';
import { type Fragment, placeOfFragment, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { invalidInput, PennonError } from '../errors.js';
import { untilAborted } from '../exec/abort.js';
import { findField } from '../expr/names.js';
import type { WriteSettings } from '../options/write-options.js';
import { project, projectionOf } from '../read/columns.js';
import { wantsBlobBytes, withBlobBytes } from '../read/output.js';
import { Positions } from '../read/positions.js';
import { sliceRowSet } from '../read/row-set.js';
import { takePositions } from '../read/take.js';
import type { Values } from '../write/column-files.js';
import { type Fill, readFragment } from '../write/fill.js';
import { openRows } from '../write/input.js';
import { type Formula, fieldOfFormula, inputsOf } from './assignments.js';
import { computedParts } from './computed-parts.js';
import { Omissions } from './omissions.js';
import type { BackfillOptions } from './types.js';

export function formulaFill(
  files: TableFiles,
  first: Snapshot,
  formulas: ReadonlyMap<string, Formula>,
  signal?: AbortSignal,
): Fill {
  const projection = projectionOf(first.schema, inputsOf(formulas.values()), 'lazy');
  const found = [...formulas].map(([name, formula]) => fieldOfFormula(name, formula));
  const inOrder = [...formulas.values()];
  return {
    schema: new Schema(found),
    async *valuesOf(snapshot, fragment, schema): AsyncGenerator<Values> {
      const assigned = schema.fields.map((field) => ({ field, formula: inOrder[findField(found, field.name)] }));
      let { firstRow } = placeOfFragment(snapshot, fragment);
      for await (const { rows, batch } of readFragment(files, snapshot, fragment, projection, signal)) {
        let start = 0;
        for await (const part of computedParts(
          { work: files.work, signal },
          assigned,
          projection.columns,
          batch,
          firstRow,
        )) {
          yield { rows: sliceRowSet(rows, start, start + part.length), batch: part };
          start += part.length;
        }
        firstRow += batch.length;
      }
    },
  };
}

/** Chooses the types that a function's first answer is read as. */
export type Typing = Pick<InputOptions, 'schema' | 'retype' | 'schemaByNames'>;

/** A later answer has a type where the earlier ones had only nulls, so the fill must start again with `schema`. */
export class TypesArrived extends PennonError {
  constructor(readonly schema: Schema) {
    super('InvalidInput', "'compute' first gave only nulls for a column, and then a value. Give the option 'schema'");
  }
}

/** The function is asked for the first batch at once, since its answer says which columns it gives. */
export async function functionFill(
  files: TableFiles,
  first: Snapshot,
  { compute, columns, signal }: BackfillOptions & Required<Pick<BackfillOptions, 'compute'>>,
  settings: WriteSettings,
  typing: Typing,
): Promise<Fill> {
  const { emptyBatch, toRecordBatch } = await loadRecordBatches();
  const projection = project(first.schema, columns, 'bytes');
  // Columns that are chosen by name exist already, so a row can leave one as it is.
  const marksLeftOut = typing.schemaByNames !== undefined;
  const ask = async (given: ColumnBatch, as: Typing): Promise<{ schema: Schema; batch: ColumnBatch }> => {
    const answer = await untilAborted(Promise.resolve(compute(toRecordBatch(projection.schema, given))), signal);
    const input = await openRows(answer, { files, settings, signal }, [], { ...as, marksLeftOut, bringsTypes: true });
    const parts: ColumnBatch[] = [];
    const omissions = new Omissions();
    for await (const part of input.batches) {
      parts.push(part);
      omissions.add(part);
    }
    const schema = parts.at(-1)?.schema ?? input.schema;
    const batch = concatBatches(schema.fields, withFinalTypes(parts, input.schema));
    if (batch.length !== given.length)
      throw invalidInput(`'compute' gave ${batch.length} rows for a batch of ${given.length}`);
    const rows = Uint32Array.from({ length: marksLeftOut ? batch.length : 0 }, (_, row) => row);
    return { schema, batch: { ...batch, leftOut: schema.fields.map((_, column) => omissions.among(column, rows)) } };
  };
  async function* questionsOf(snapshot: Snapshot, fragment: Fragment): AsyncGenerator<Values> {
    for await (const { rows, batch } of readFragment(files, snapshot, fragment, projection, signal)) {
      for (let start = 0; start < batch.length; start += settings.batchSize) {
        const end = Math.min(batch.length, start + settings.batchSize);
        yield { rows: sliceRowSet(rows, start, end), batch: sliceBatch(batch, start, end) };
      }
    }
  }

  const [opening] = first.fragments;
  let question = emptyBatch(projection.schema);
  for await (const { batch } of opening === undefined ? [] : questionsOf(first, opening)) {
    question = batch;
    break;
  }
  const sample = await ask(question, typing);
  return {
    schema: sample.schema,
    async *valuesOf(snapshot, fragment, schema): AsyncGenerator<Values> {
      const conform = marksLeftOut ? conformMarking : conformBatch;
      let known = fragment === opening ? conform(sample.batch, sample.schema.fields, schema.fields, 0) : undefined;
      for await (const { rows, batch } of questionsOf(snapshot, fragment)) {
        const { schema: found, batch: answer } = known ? { schema, batch: known } : await ask(batch, { schema });
        if (found !== schema) throw new TypesArrived(found);
        yield { rows, batch: await withKeptValues(files, snapshot, fragment, schema, { rows, batch: answer }) };
        known = undefined;
      }
    },
  };
}

/** The answer, with the table's values where its rows left a column out. */
async function withKeptValues(
  files: TableFiles,
  snapshot: Snapshot,
  fragment: Fragment,
  { fields }: Schema,
  { rows, batch }: Values,
): Promise<ColumnBatch> {
  const { length, leftOut } = batch;
  if (!leftOut?.some(Boolean)) return batch;
  const old = project(
    snapshot.schema,
    fields.map(({ name }) => name),
    'bytes',
  );
  const taken = await takePositions(files, snapshot, old.columns, new Positions(snapshot).ofRows(fragment, rows));
  const kept = wantsBlobBytes(old) ? await withBlobBytes(files, old, taken) : taken;
  const columns = batch.columns.map((data, at) => {
    const marks = leftOut[at];
    return marks ? fillLeftOut(data, kept.columns[at], marks) : data;
  });
  return { length, columns };
}
