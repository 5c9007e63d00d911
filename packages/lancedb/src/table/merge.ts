import type { MergeOptions } from '@pennon/core';
import type { Data } from '../common/arrow.js';
import { invalid, notOffered } from '../common/errors.js';
import { withTimeout } from '../common/timeout.js';
import { writeInto } from '../data/input.js';
import type { Handle } from './handle.js';

/** What a merge did. */
export interface MergeResult {
  /** The version that the change committed. */
  version: number;
  /** The number of rows that were added. */
  numInsertedRows: number;
  /** The number of rows that were changed. */
  numUpdatedRows: number;
  /** The number of rows that were deleted. */
  numDeletedRows: number;
  /** Always 1: Pennon retries after a conflict without counting. */
  numAttempts: number;
  /** Those that were inserted or updated. */
  numRows: number;
}

/** Limits on one write. */
export interface WriteExecutionOptions {
  /** Stops the call with an error after this many milliseconds. */
  timeoutMs?: number;
}

/** Describes a merge. Each method gives a new builder. */
export class MergeInsertBuilder {
  readonly #handle: Handle;
  readonly #options: MergeOptions;

  /** @internal */
  constructor(handle: Handle, options: MergeOptions) {
    this.#handle = handle;
    this.#options = options;
  }

  /** `where` may compare the two rows, as in `target.seen < source.seen`. */
  whenMatchedUpdateAll(options?: { where: string }): MergeInsertBuilder {
    return this.#with({ whenMatched: typeof options?.where === 'string' ? { where: options.where } : 'update' });
  }

  /** Inserts the new rows that match none of the table's. */
  whenNotMatchedInsertAll(): MergeInsertBuilder {
    return this.#with({ whenNotMatched: 'insert' });
  }

  /** Deletes the table's rows that the data lacks, or those of them that pass `where`. */
  whenNotMatchedBySourceDelete(options?: { where: string }): MergeInsertBuilder {
    const where = options?.where ?? undefined;
    return this.#with({ whenAbsentFromSource: where === undefined ? 'delete' : { where } });
  }

  /** A hint that changes no result. Pennon decides for itself whether the key's index is quicker than a scan. */
  useIndex(_useIndex: boolean): MergeInsertBuilder {
    return this;
  }

  /** Throws for `true`, since Pennon has no LSM writes. */
  useLsm(enable: boolean): MergeInsertBuilder {
    if (enable) throw notOffered('LSM writes');
    return this;
  }

  /** Always throws, since Pennon has no LSM writes. */
  validateSingleShard(_validateSingleShard: boolean): MergeInsertBuilder {
    throw notOffered('LSM writes');
  }

  /** Merges these rows into the table, as one version. */
  async execute(data: Data, execOptions?: WriteExecutionOptions): Promise<MergeResult> {
    const [handle, options] = [this.#handle, this.#options];
    const table = handle.writable;
    if (options.whenMatched === 'ignore' && options.whenNotMatched === 'ignore' && !options.whenAbsentFromSource)
      throw invalid('The merge insert is not configured to change the data. Call one of its when... methods first');
    const schema = await handle.schema();
    const change = await withTimeout(execOptions?.timeoutMs, 'The merge insert timed out', (signal) =>
      writeInto(schema, data, (input) => table.merge(input, { ...options, signal })),
    );
    const { inserted, updated, deleted } = change;
    return {
      version: await handle.versionOf(change),
      numInsertedRows: inserted,
      numUpdatedRows: updated,
      numDeletedRows: deleted,
      numAttempts: 1,
      numRows: inserted + updated,
    };
  }

  #with(change: Partial<MergeOptions>): MergeInsertBuilder {
    return new MergeInsertBuilder(this.#handle, { ...this.#options, ...change });
  }
}
