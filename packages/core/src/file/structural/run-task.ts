// Some rows of a mini-block page, from a run of its chunks, on any thread.
import { movableBuffers, sendable } from '../../arrow/plain-data.js';
import { releaseAllBut } from '../../arrow/release.js';
import type { Task } from '../../exec/executor.js';
import type { MiniBlockLayout } from '../../generated/encodings_v2_1.js';
import type { Range } from '../../store/object-store.js';
import { expectFixed, expectVariable } from '../encodings/decoders.js';
import { lookUp } from '../encodings/dictionary.js';
import { symbolDecoder } from '../encodings/symbols.js';
import type { Values } from '../encodings/values.js';
import { type DecodedRun, decodeRun } from './chunk-runs.js';
import type { ChunkTable } from './chunk-table.js';
import { describeLayers, type Levels } from './levels.js';
import { trimRun } from './trim-run.js';

export interface RunWork {
  readonly layout: MiniBlockLayout;
  /** Of these chunks alone. */
  readonly table: ChunkTable;
  readonly bytes: Uint8Array;
  /** Counted from the page's first. */
  readonly rows: readonly Range[];
  /** The page's dictionary, if its indices are to be looked up. */
  readonly entries: Values | undefined;
}

interface RunRows {
  readonly levels: Levels;
  readonly values: DecodedRun['values'];
}

/** Gives `undefined` where the chunks must be decoded one by one. */
export function decodeRunRows({ layout, table, bytes, rows, entries }: RunWork): RunRows | undefined {
  const decoded = decodeRun(layout, table, bytes);
  const [first, end] = [table.rowStarts[0], table.rowStarts[table.rowStarts.length - 1]];
  const wanted = rows.map((range) => ({ start: range.start - first, end: range.end - first }));
  const trimmed = decoded && trimRun(decoded, describeLayers(layout.layers), wanted, end - first);
  if (decoded === undefined || trimmed === undefined) return undefined;
  const codec = layout.values?.codec;
  let { values } = trimmed;
  if (codec?.$case === 'fsst') values = symbolDecoder(codec.value.symbolTable)(expectVariable(values));
  if (entries !== undefined) values = lookUp(entries, expectFixed(values));
  releaseAllBut([...arraysOf(decoded.values), ...arraysOf(trimmed.values)], arraysOf(values));
  return { levels: trimmed.levels, values };
}

/** For a store whose files a worker cannot read by itself. */
export const runTask: Task<RunWork, RunRows | undefined> = {
  name: 'run',
  run(work) {
    const rows = decodeRunRows(work);
    return rows && { ...rows, values: { ...rows.values, bytes: sendable(rows.values.bytes) } };
  },
  buffersOf(rows) {
    if (rows === undefined) return [];
    const levels = [rows.levels.repetition, rows.levels.definition].filter((each) => each !== undefined);
    return movableBuffers([...levels, ...arraysOf(rows.values)]);
  },
};

function arraysOf(values: DecodedRun['values']): ArrayBufferView[] {
  return values.kind === 'fixed' ? [values.bytes] : [values.bytes, values.offsets];
}
