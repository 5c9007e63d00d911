// An updated row leaves one fragment and appears in another, under the same stable id.

import { readDeletions, unionOf } from '../../commit/deletions.js';
import { decodeRowIds, decodeVersions } from '../../commit/row-ids.js';
import { type Fragment, liveRowsOf, type Snapshot } from '../../commit/snapshot.js';
import { runSteps } from '../../exec/steps.js';
import { type DiffCall, liveOffsets, offsetsWhere, pick } from './offsets.js';
import type { Picked, Step, StepChanges } from './types.js';

const ROWS_IN_STEP = 1 << 16;
const [UNPAIRED, UPDATED, UNCHANGED] = [0, 1, 2];

/** Rows of one fragment, with the slot that each has among the rows that left, or -1. */
interface Placed {
  readonly fragment: Fragment;
  readonly offsets: Uint32Array;
  readonly slots: Int32Array;
}

/** Turns the deletes and inserts of one row into an update, or into nothing if a restore only moved it. */
export async function pairByRowId(call: DiffCall, step: Step, changes: StepChanges): Promise<StepChanges> {
  const count = [...changes.delete].reduce((sum, [from, offsets]) => sum + (offsets?.length ?? liveRowsOf(from)), 0);
  const left = new LeftRows(call, count);
  const mayOnlyMove = step.transaction?.operation?.$case !== 'update';
  const gone = await place(call, step.before, changes.delete, (id, version) => left.add(id, version));
  const come = await place(call, step.after, changes.insert, (id, version) => {
    const slot = left.find(id);
    if (slot >= 0) left.fates[slot] = mayOnlyMove && left.versions[slot] === version ? UNCHANGED : UPDATED;
    return slot;
  });
  const paired = { ...changes, delete: new Map(), insert: new Map() };
  const sortInto = async (rows: readonly Placed[], unpaired: Picked, updated: Picked): Promise<void> => {
    for (const { fragment, offsets, slots } of rows) {
      const withFate = (fate: number): Uint32Array =>
        offsetsWhere(offsets, (_, at) => (slots[at] < 0 ? UNPAIRED : left.fates[slots[at]]) === fate);
      await pick(call, unpaired, fragment, withFate(UNPAIRED));
      const inPlace = updated.get(fragment);
      await pick(call, updated, fragment, inPlace ? unionOf(inPlace, withFate(UPDATED)) : withFate(UPDATED));
    }
  };
  await sortInto(gone, paired.delete, paired.update_preimage);
  await sortInto(come, paired.insert, paired.update_postimage);
  return paired;
}

async function place(
  { files, hold, yielder }: DiffCall,
  snapshot: Snapshot,
  picked: Picked,
  slotOf: (id: number, version: number) => number,
): Promise<Placed[]> {
  const placed: Placed[] = [];
  for (const [fragment, some] of picked) {
    const offsets = some ?? liveOffsets(fragment, await readDeletions(files, snapshot, fragment));
    hold.grow(offsets.byteLength * 2);
    const ids = await runSteps(decodeRowIds(fragment), yielder);
    const versions = await runSteps(decodeVersions(fragment.updatedVersions, fragment.physicalRows), yielder);
    const slots = new Int32Array(offsets.length);
    for (let at = 0; at < offsets.length; at++) {
      if (at % ROWS_IN_STEP === 0) await yielder.step();
      slots[at] = slotOf(ids[offsets[at]], versions[offsets[at]]);
    }
    placed.push({ fragment, offsets, slots });
  }
  return placed;
}

/** A hash table of the rows that left, by id. A `Map` would take several times the memory, and stops at 16 million. */
class LeftRows {
  readonly versions: Float64Array;
  readonly fates: Uint8Array;
  /** One more than each id, so that 0 is an empty slot. */
  readonly #keys: Float64Array;

  constructor({ hold }: DiffCall, count: number) {
    const size = Math.ceil(count * 1.5) + 1;
    hold.grow(size * 17);
    this.#keys = new Float64Array(size);
    this.versions = new Float64Array(size);
    this.fates = new Uint8Array(size);
  }

  add(id: number, version: number): number {
    const slot = this.#probe(id);
    this.#keys[slot] = id + 1;
    this.versions[slot] = version;
    return slot;
  }

  find(id: number): number {
    const slot = this.#probe(id);
    return this.#keys[slot] === 0 ? -1 : slot;
  }

  #probe(id: number): number {
    const keys = this.#keys;
    let slot = Math.floor(((Math.imul(id, 0x9e3779b1) >>> 0) / 2 ** 32) * keys.length);
    while (keys[slot] !== 0 && keys[slot] !== id + 1) slot = slot + 1 === keys.length ? 0 : slot + 1;
    return slot;
  }
}
