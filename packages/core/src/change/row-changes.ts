import { fillBits } from '../arrow/bitmap.js';
import { bytesOf, type ColumnBatch } from '../arrow/data.js';
import { readDeletions } from '../commit/deletions.js';
import type { ChangeRows } from '../commit/operation.js';
import { decodeRowIds, decodeVersions, encodeRowIds, encodeVersions } from '../commit/row-ids.js';
import { type Fragment, hasStableRowIds } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, type PennonError } from '../errors.js';
import type { MemoryHold } from '../exec/memory.js';
import { runSteps } from '../exec/steps.js';
import type { Yielder } from '../exec/yielding.js';
import type { TableContext } from '../handle/context.js';
import type { WriteSettings } from '../options/write-options.js';
import { offsetsOf, RowMask } from '../query/row-mask.js';
import { FRAGMENT_SPAN, positionOf } from '../read/positions.js';
import { type RowSet, rowCountOf } from '../read/row-set.js';
import { FragmentWriter, type Staged } from '../write/fragment-writer.js';
import { commitInTurn, commitOrDiscard, targetFor } from '../write/transact.js';
import type { ChangeResult } from './types.js';

/** What the commit needs for each row that goes, and for each that takes its stable id along. */
const OFFSET_BYTES = 4;
const LINEAGE_BYTES = 32;
const ROWS_IN_STEP = 1 << 16;

/**
 * Gathers deletions, updates and insertions against one version, and commits them as one. Rows are named by their
 * positions in that version; batches have all the table's columns, with blobs as bytes.
 */
export class RowChanges {
  readonly #context: TableContext;
  readonly #read: Version;
  readonly #signal: AbortSignal | undefined;
  readonly #updated: FragmentWriter;
  readonly #inserted: FragmentWriter;
  readonly #hold: MemoryHold;
  readonly #yielder: Yielder;
  /** The rows that are deleted or updated. */
  readonly #gone: RowMask;
  #goneCount = 0;
  /** Where the updated rows were. Only stable row ids need that. */
  readonly #origins: Float64Array[] = [];
  #committing = false;

  private constructor(context: TableContext, read: Version, settings: WriteSettings, signal: AbortSignal | undefined) {
    this.#context = context;
    this.#read = read;
    this.#signal = signal;
    this.#hold = context.log.files.work.memory.hold(`Changing rows of '${context.log.name}'`);
    this.#yielder = context.log.files.work.yielder(signal);
    this.#gone = new RowMask(read.snapshot.fragments);
    this.#updated = new FragmentWriter(targetFor(context, read.snapshot, settings, signal));
    this.#inserted = new FragmentWriter(targetFor(context, read.snapshot, settings, signal));
  }

  /** `work` ends by calling `commit`. If it fails before that, what it wrote is removed. */
  static async run<T>(
    context: TableContext,
    { read, settings, signal }: { read: Version; settings: WriteSettings; signal?: AbortSignal },
    work: (changes: RowChanges) => Promise<T>,
  ): Promise<T> {
    const changes = new RowChanges(context, read, settings, signal);
    try {
      return await work(changes);
    } catch (error) {
      if (!changes.#committing) await Promise.all([changes.#updated.abort(), changes.#inserted.abort()]);
      throw error;
    } finally {
      changes.#hold.release();
    }
  }

  delete(positions: Float64Array): void {
    const [gone, counted] = [this.#gone, this.#gone.byteLength];
    for (let at = 0; at < positions.length; at++) {
      if (gone.has(positions[at]))
        throw changedTwice(this.#read.snapshot.fragments[Math.floor(positions[at] / FRAGMENT_SPAN)]);
      gone.add(positions[at]);
    }
    this.#goneCount += positions.length;
    this.#hold.grow(gone.byteLength - counted + positions.length * OFFSET_BYTES);
  }

  /** Quicker than `delete`, for one or more rows of one fragment that no other call names. */
  deleteRows(fragmentIndex: number, rows: RowSet): void {
    const [gone, counted, count] = [this.#gone, this.#gone.byteLength, rowCountOf(rows)];
    const { span, offsets } = rows;
    gone.add(positionOf(fragmentIndex, offsets?.[0] ?? span.start));
    const words = gone.wordsOf(fragmentIndex) as Int32Array;
    if (offsets === undefined) fillBits(bytesOf(words), span.start, span.end);
    else for (let at = 0; at < count; at++) words[offsets[at] >>> 5] |= 1 << (offsets[at] & 31);
    this.#goneCount += count;
    this.#hold.grow(gone.byteLength - counted + count * OFFSET_BYTES);
  }

  update(positions: Float64Array, rows: ColumnBatch): Promise<void> {
    this.delete(positions);
    if (hasStableRowIds(this.#read.snapshot)) {
      this.#hold.grow(positions.length * LINEAGE_BYTES);
      this.#origins.push(positions);
    }
    return this.#updated.write(rows);
  }

  insert(rows: ColumnBatch): Promise<void> {
    return this.#inserted.write(rows);
  }

  /** `reused` are rows that the caller has stored already, and still owns. Some take the place of deleted ones. */
  async commit(
    { action, ...details }: Pick<ChangeRows, 'predicate' | 'holdsInsertedKey'> & { readonly action?: string },
    reused?: Staged & { readonly replacing?: number },
  ): Promise<ChangeResult> {
    const [updated, inserted] = [await this.#updated.finish(), await this.#inserted.finish()];
    const replacing = reused?.replacing ?? 0;
    const counts = {
      inserted: inserted.rows + (reused?.rows ?? 0) - replacing,
      updated: updated.rows + replacing,
      deleted: this.#goneCount - updated.rows - replacing,
    };
    if (this.#goneCount + counts.inserted === 0) return { version: this.#read.snapshot.version, ...counts };
    const fragments = [
      ...(await this.#withLineage(updated.fragments)),
      ...inserted.fragments,
      ...(reused?.fragments ?? []),
    ];
    const operation = { kind: 'changeRows', removed: await this.#byFragment(), fragments, ...details } as const;
    const staged = reused?.locations ?? [...updated.locations, ...inserted.locations];
    const summary = { action: action ?? (counts.updated > 0 ? 'UPDATE' : 'DELETE'), ...counts };
    const request = { operation, read: this.#read, staged, summary, signal: this.#signal };
    this.#committing = true;
    const { version } = await (reused === undefined ? commitOrDiscard : commitInTurn)(this.#context, request);
    return { version, ...counts };
  }

  async #byFragment(): Promise<Map<number, Uint32Array>> {
    const { snapshot } = this.#read;
    const removed = new Map<number, Uint32Array>();
    for (const [index, fragment] of snapshot.fragments.entries()) {
      const words = this.#gone.wordsOf(index);
      if (words === undefined) continue;
      const deleted = await readDeletions(this.#context.log.files, snapshot, fragment);
      if (deleted.some((offset) => words[offset >>> 5] & (1 << (offset & 31)))) throw changedTwice(fragment);
      removed.set(fragment.id, offsetsOf(words));
      await this.#yielder.step();
    }
    return removed;
  }

  /** A moved row keeps its stable id, and the version that created it. */
  async #withLineage(fragments: readonly Fragment[]): Promise<readonly Fragment[]> {
    const { snapshot } = this.#read;
    if (!hasStableRowIds(snapshot)) return fragments;
    const count = this.#origins.reduce((sum, { length }) => sum + length, 0);
    // `ids` holds a row's old offset until its fragment's turn. The rows from one fragment are chained through `next`.
    const [ids, versions, next] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
    const firsts = new Float64Array(snapshot.fragments.length).fill(-1);
    let row = 0;
    for (const positions of this.#origins) {
      for (let at = 0; at < positions.length; at++, row++) {
        const index = Math.floor(positions[at] / FRAGMENT_SPAN);
        ids[row] = positions[at] - index * FRAGMENT_SPAN;
        next[row] = firsts[index];
        firsts[index] = row;
      }
      await this.#yielder.step();
    }
    for (const [index, fragment] of snapshot.fragments.entries()) {
      if (firsts[index] < 0) continue;
      const [ownIds, created] = [
        await runSteps(decodeRowIds(fragment), this.#yielder),
        await runSteps(decodeVersions(fragment.createdVersions, fragment.physicalRows), this.#yielder),
      ];
      for (let at = firsts[index], done = 0; at >= 0; at = next[at]) {
        if (done++ % ROWS_IN_STEP === 0) await this.#yielder.step();
        versions[at] = created[ids[at]];
        ids[at] = ownIds[ids[at]];
      }
    }
    const described: Fragment[] = [];
    let end = 0;
    for (const fragment of fragments) {
      const start = end;
      end += fragment.physicalRows;
      const rowIds = await runSteps(encodeRowIds(ids.subarray(start, end)), this.#yielder);
      const createdVersions = await runSteps(encodeVersions(versions.subarray(start, end)), this.#yielder);
      described.push({ ...fragment, rowIds, createdVersions });
    }
    return described;
  }
}

function changedTwice({ id }: Fragment): PennonError {
  return invalidInput(`A row of fragment ${id} is changed twice, or is already deleted`);
}
