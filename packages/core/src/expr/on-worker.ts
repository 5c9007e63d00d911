import { type Data, type Field, Schema } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../arrow/data.js';
import { encodeIpc } from '../arrow/ipc.js';
import { fromPlain } from '../arrow/plain-data.js';
import type { Task } from '../exec/executor.js';
import type { WorkShare } from '../exec/work-share.js';
import type { Compiled, Expression, Predicate, ResultLimits } from './compile.js';
import { type ExpressionWork, evaluateTask, packBatch, selectTask } from './task.js';

export interface ExpressionCall {
  readonly work: WorkShare;
  readonly signal?: AbortSignal;
}

export function selectOnWorker(
  call: ExpressionCall,
  predicate: Predicate,
  batch: ColumnBatch,
  candidates: Uint32Array | undefined,
): Promise<Uint32Array> {
  return onWorker(call, selectTask, predicate, batch, { candidates });
}

export async function evaluateOnWorker(
  call: ExpressionCall,
  expression: Expression,
  batch: ColumnBatch,
  limits: ResultLimits,
): Promise<Data> {
  return fromPlain(expression.type, await onWorker(call, evaluateTask, expression, batch, { limits }));
}

const packedFields = new WeakMap<readonly Field[], Uint8Array>();

function onWorker<More, Output>(
  { work, signal }: ExpressionCall,
  task: Task<ExpressionWork & More, Output>,
  { source, fields: known }: Compiled,
  rows: ColumnBatch,
  more: More,
): Promise<Output> {
  const fields = packedFields.get(known) ?? encodeIpc(new Schema([...known]), [], 'stream');
  packedFields.set(known, fields);
  return work.memory.during('Computing an expression', batchByteSize(rows), async () => {
    await work.yielder(signal).step();
    const batch = packBatch(rows);
    return work.onWorkers.run(
      task,
      { ...more, source, fields, batch },
      { signal, transfer: [batch.buffer as ArrayBuffer] },
    );
  });
}
