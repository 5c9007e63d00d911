// A merge's source may have one key in several rows.
import { allocateBitmap, setBit } from '../arrow/bitmap.js';
import { invalidInput } from '../errors.js';
import type { TableContext } from '../handle/context.js';
import { project } from '../read/columns.js';
import { warn } from '../warnings.js';
import type { SourceKeys } from './key-matching.js';
import { keysOf } from './key-values.js';
import type { SpooledRows } from './spooled-rows.js';
import type { MergeOptions } from './types.js';

interface KeyedSource {
  readonly source: SpooledRows;
  readonly keyNames: readonly string[];
  readonly keys: SourceKeys;
  readonly options: MergeOptions;
}

/** A bit for each source row that `whenRepeated` leaves out. Undefined if it leaves out none. */
export async function supersededRows(keyed: KeyedSource): Promise<Uint8Array | undefined> {
  const { source, keyNames, keys, options } = keyed;
  if (options.whenRepeated === undefined) return undefined;
  let superseded: Uint8Array | undefined;
  await keys.forEachRepeat(source, keyNames, (earlier, later) => {
    if (options.whenRepeated === 'fail') return refuseRepeat(keyed, earlier, later);
    superseded ??= allocateBitmap(source.staged.rows);
    setBit(superseded, options.whenRepeated === 'first' ? later : earlier);
    return undefined;
  });
  return superseded;
}

async function refuseRepeat(keyed: KeyedSource, earlier: number, later: number): Promise<never> {
  const key = await keyOfRow(keyed, earlier);
  throw invalidInput(`Source rows ${earlier} and ${later} both have the key ${key}. ${KEEP_ONE}`);
}

export const KEEP_ONE = "Keep one, as whenRepeated: 'first' or 'last' does";

export async function keyOfRow({ source, keyNames }: KeyedSource, row: number): Promise<string> {
  return String(keysOf((await source.takeColumns(project(source.schema, keyNames).columns, [row])).columns)[0]);
}

/** Lance inserts every row of a new key. `isNew` tells whether a source row is inserted. */
export async function warnOfRepeatedInserts(
  { source, keyNames, keys, options, context }: KeyedSource & { readonly context: TableContext },
  isNew: (row: number) => boolean,
): Promise<void> {
  if (options.whenRepeated !== undefined || !keys.metRepeats) return;
  let repeats = false;
  await keys.forEachRepeat(source, keyNames, (row) => {
    repeats ||= isNew(row);
    return undefined;
  });
  if (!repeats) return;
  const what = `A merge into '${context.log.name}' inserts several rows with the same ${keyNames.join(', ')}`;
  warn(context.environment, `${what}, as its source repeats a new key. Set whenRepeated to 'first', 'last' or 'fail'`);
}
