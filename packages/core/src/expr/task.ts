import { Field, Schema } from 'apache-arrow';
import { cloneData } from '../arrow/clone.js';
import type { ColumnBatch } from '../arrow/data.js';
import { decodeIpc, encodeIpc } from '../arrow/ipc.js';
import { arraysOf, movableBuffers, type PlainData, toPlain } from '../arrow/plain-data.js';
import type { Task } from '../exec/executor.js';
import { runSteps } from '../exec/steps.js';
import { type ExpressionSource, expressionFrom, predicateFrom, type ResultLimits } from './compile.js';
import { evaluateInSteps, rowNanosOf, selectInSteps } from './in-steps.js';

export interface ExpressionWork {
  readonly source: ExpressionSource;
  /** The columns that its names are looked up in, and the rows, as Arrow IPC. */
  readonly fields: Uint8Array;
  readonly batch: Uint8Array;
}

export const selectTask: Task<ExpressionWork & { readonly candidates?: Uint32Array }, Uint32Array> = {
  name: 'select',
  async run({ source, fields, batch, candidates }, yielder) {
    const predicate = await runSteps(predicateFrom(source, (await decodeIpc(fields)).schema.fields), yielder);
    const rows = await unpackBatch(batch);
    return selectInSteps(predicate, rows, candidates, { rowNanos: rowNanosOf(predicate, rows), yielder, adapts: true });
  },
  buffersOf: ({ buffer }) => [buffer as ArrayBuffer],
};

export const evaluateTask: Task<ExpressionWork & { readonly limits: ResultLimits }, PlainData> = {
  name: 'evaluate',
  async run({ source, fields, batch, limits }, yielder) {
    const expression = await runSteps(expressionFrom(source, (await decodeIpc(fields)).schema.fields), yielder);
    const rows = await unpackBatch(batch);
    const values = await evaluateInSteps(expression, rows, limits, {
      rowNanos: rowNanosOf(expression, rows),
      yielder,
      adapts: true,
    });
    return toPlain(cloneData(values));
  },
  buffersOf: (values) => movableBuffers(arraysOf([values])),
};

/** In a buffer of its own, which can be moved to another thread. The columns of an IPC file are read with no copy. */
export function packBatch(batch: ColumnBatch): Uint8Array {
  const schema = new Schema(batch.columns.map(({ type }, at) => new Field(String(at), type, true)));
  const bytes = encodeIpc(schema, [batch], 'file');
  return bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}

async function unpackBatch(bytes: Uint8Array): Promise<ColumnBatch> {
  return (await decodeIpc(bytes)).batches[0];
}
