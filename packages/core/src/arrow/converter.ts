import { Schema } from 'apache-arrow';
import { invalidInput } from '../errors.js';
import { adoptBatch, adoptSchema, isArrowTable, type SchemaLike, type TableLike } from './adopt.js';
import { concatBatches } from './concat.js';
import type { ColumnBatch } from './data.js';
import { RowBatcher } from './from-values.js';
import { hasOwnBuffers } from './own-batches.js';
import { type ArrowClasses, Rebuilder } from './rebuild.js';
import { recogniseObjectsOf, teachRequiredCopies } from './recognition.js';
import { takeBatch } from './take.js';

interface AnyClass {
  readonly prototype: object;
}

interface AnyBatch {
  readonly schema: SchemaLike;
  readonly data: object;
}

interface AnyTable {
  readonly schema: SchemaLike;
  readonly batches: readonly object[];
}

/** What `import * as arrow from 'apache-arrow'` gives, in any version from 15 on. */
export interface ArrowModule {
  readonly Table: AnyClass;
  readonly RecordBatch: AnyClass;
  readonly Schema: AnyClass;
}

/** Makes Arrow objects of one copy of apache-arrow. Each method takes those of any copy, and shares their buffers if it can. */
export interface ArrowConverter<Arrow extends ArrowModule> {
  /** The same schema, made with this copy of Arrow. */
  schema(schema: SchemaLike): Arrow['Schema']['prototype'];
  /** `columns` chooses some of the columns by name, in that order. */
  batch(batch: AnyBatch, columns?: readonly string[]): Arrow['RecordBatch']['prototype'];
  /** The table, or these columns of it, made with this copy of Arrow. */
  table(table: AnyTable, columns?: readonly string[]): Arrow['Table']['prototype'];
  /** The rows at these places, or else all, as one batch. */
  take(table: AnyTable, rowNumbers?: ArrayLike<number>): Arrow['RecordBatch']['prototype'];
  /** Row objects as a table of one batch. It takes and refuses the same values as a write. */
  fromRows(rows: readonly object[], schema: SchemaLike): Arrow['Table']['prototype'];
}

/** For an application whose apache-arrow is another copy than Pennon's, and that wants results of its own classes and types. */
export function arrowConverter<Arrow extends ArrowModule>(arrow: Arrow): ArrowConverter<Arrow> {
  if (typeof arrow?.RecordBatch !== 'function')
    throw invalidInput("arrowConverter needs the whole module, from import * as arrow from 'apache-arrow'");
  const rebuilder = new Rebuilder(arrow as ArrowModule as ArrowClasses);
  const schemaOf = (own: Schema): Schema => {
    teachRequiredCopies();
    return rebuilder.schema(own);
  };
  void recogniseObjectsOf(arrow);
  return {
    schema: (schema) => schemaOf(adoptSchema(schema)),
    batch(batch, columns) {
      const { schema, parts } = chosen(columnsOf({ schema: batch.schema, batches: [batch] }), columns);
      return rebuilder.batch(schemaOf(schema), parts[0]);
    },
    table(table, columns) {
      const { schema, parts } = chosen(columnsOf(table), columns);
      return rebuilder.table(schemaOf(schema), parts);
    },
    take(table, rowNumbers) {
      const { schema, parts } = columnsOf(table);
      const all = concatBatches(schema.fields, parts);
      return rebuilder.batch(schemaOf(schema), rowNumbers ? takeBatch(all, checked(rowNumbers, all.length)) : all);
    },
    fromRows(rows, given) {
      const schema = adoptSchema(given);
      const batcher = new RowBatcher(schema.fields);
      for (let at = 0; at < rows.length; at++) batcher.append(rows[at], at);
      return rebuilder.table(schemaOf(schema), [batcher.finish()]);
    },
  };
}

interface Columns {
  readonly schema: Schema;
  readonly parts: readonly ColumnBatch[];
}

function chosen(all: Columns, names: readonly string[] | undefined): Columns {
  if (names === undefined) return all;
  const { fields, metadata } = all.schema;
  const places = names.map((name) => fields.findIndex((field) => field.name === name));
  if (places.includes(-1)) throw invalidInput(`There is no column '${names[places.indexOf(-1)]}'`);
  const pick = <T>(items: readonly T[]): T[] => places.map((at) => items[at]);
  const parts = all.parts.map(({ length, columns }) => ({ length, columns: pick(columns) }));
  return { schema: new Schema(pick(fields), metadata), parts };
}

/** Pennon's own results need no checking. */
function columnsOf(table: AnyTable): Columns {
  const { schema, batches } = (table ?? {}) as TableLike;
  if (schema instanceof Schema && batches?.length > 0 && batches.every(hasOwnBuffers)) {
    const parts = batches.map(({ data }) => ({ length: data.length, columns: data.children }));
    return { schema, parts: parts as ColumnBatch[] };
  }
  if (!isArrowTable(table)) throw invalidInput('This is not Arrow data');
  const [adopted, dictionaries] = [adoptSchema(schema), new WeakMap()];
  return { schema: adopted, parts: batches.map((batch) => adoptBatch(batch, adopted, dictionaries)) };
}

function checked(rowNumbers: ArrayLike<number>, rows: number): Uint32Array {
  return Uint32Array.from(rowNumbers, (row) => {
    if (Number.isInteger(row) && row >= 0 && row < rows) return row;
    throw invalidInput(`There is no row ${row}: the table has ${rows} rows, counted from 0`);
  });
}
