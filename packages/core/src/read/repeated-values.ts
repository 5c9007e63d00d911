// A test of one column gives equal values equal verdicts, so it runs once for each entry of a dictionary, or each run.
import type { Data } from 'apache-arrow';
import { bitWidthOf, bytesOf, type ColumnBatch, valueBytes } from '../arrow/data.js';
import { takeData } from '../arrow/take.js';
import { isPennonError } from '../errors.js';
import { selectEntries } from '../expr/run/number-kernels.js';
import { scratchFor } from '../expr/run/selection.js';
import type { CodedRows } from '../file/data-file.js';
import { findRuns } from '../file/encodings/run-length.js';
import { fixedValues } from '../file/encodings/values.js';
import { isWordBits } from '../file/encodings/words.js';
import { WINDOW_BYTES, Workspace } from '../wasm/workspace.js';

export type Select = (batch: ColumnBatch, candidates?: Uint32Array) => Promise<Uint32Array>;

/** Shorter runs cost more to find than to test. */
const SHORTEST_RUNS = 64;
const FEWEST_ROWS = 8192;

/** Gives `undefined` where the rows must be tested themselves. */
export async function selectCoded(
  { entries, codes }: CodedRows,
  select: Select,
  candidates: Uint32Array | undefined,
): Promise<Uint32Array | undefined> {
  const passing = await selectDistinct(entries, select);
  if (passing === undefined || passing.length === 0) return passing;
  const verdicts = new Uint8Array(entries.length);
  for (let at = 0; at < passing.length; at++) verdicts[passing[at]] = 1;
  const rows = scratchFor(candidates ?? codes);
  const indices = new Int32Array(codes.buffer, codes.byteOffset, codes.length);
  return rows.slice(
    0,
    candidates ? selectEntries(indices, verdicts, candidates, rows) : keepRows(codes, verdicts, rows),
  );
}

function keepRows(codes: Uint32Array, verdicts: Uint8Array, rows: Uint32Array): number {
  const space = Workspace.open(verdicts.length + 2 * WINDOW_BYTES);
  const [verdictsAt, input, output] = [
    space.copyIn(verdicts),
    space.allocate(WINDOW_BYTES),
    space.allocate(WINDOW_BYTES),
  ];
  let count = 0;
  for (let first = 0; first < codes.length; first += WINDOW_BYTES / 4) {
    const some = codes.subarray(first, first + WINDOW_BYTES / 4);
    space.bytes.set(bytesOf(some), input);
    const kept = space.kernels.selectCodes(input, some.length, verdictsAt, first, output);
    bytesOf(rows).set(space.view(output, kept * 4), count * 4);
    count += kept;
  }
  return count;
}

/** Gives `undefined` unless the column is long runs of equal words. */
export async function selectRuns(
  data: Data,
  select: Select,
  candidates: Uint32Array | undefined,
): Promise<Uint32Array | undefined> {
  const bits = bitWidthOf(data.type) ?? 0;
  if (candidates !== undefined || data.length < FEWEST_ROWS || data.nullCount > 0 || !isWordBits(bits))
    return undefined;
  const mostBytes = (data.length / SHORTEST_RUNS) * (bits / 8 + 1);
  const starts = findRuns(fixedValues(data.length, bits, valueBytes(data)), bits, mostBytes);
  const passing = starts && (await selectDistinct(takeData(data, Uint32Array.from(starts.subarray(0, -1))), select));
  if (starts === undefined || passing === undefined) return undefined;
  const rows = new Uint32Array(passing.reduce((count, run) => count + starts[run + 1] - starts[run], 0));
  let count = 0;
  for (const run of passing) for (let row = starts[run], end = starts[run + 1]; row < end; row++) rows[count++] = row;
  return rows;
}

/** A value on which the test fails may belong to no row that is asked about, so a failure is left to the rows. */
async function selectDistinct(values: Data, select: Select): Promise<Uint32Array | undefined> {
  try {
    return await select({ length: values.length, columns: [values] });
  } catch (error) {
    if (isPennonError(error, 'Aborted')) throw error;
    return undefined;
  }
}
