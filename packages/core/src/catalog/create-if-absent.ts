import { invalidInput, isPennonError, PennonError } from '../errors.js';
import { type RetryPolicy, retry } from '../exec/retry.js';
import { parseValue } from '../options/setting.js';
import { booleanType } from '../options/value-types.js';
import type { Table } from '../table/table.js';
import type { CreateTableOptions } from '../write/types.js';
import { tolerating } from './namespace-errors.js';

/** A rival may have won the table and not yet published its name. */
const WAIT_FOR_RIVAL: RetryPolicy = {
  retries: 12,
  firstMs: 10,
  maxMs: 1000,
  retryIf: (error) => isPennonError(error, 'TableNotFound'),
};

interface Creation {
  /** Calls `onWrite` before it may read the input, which cannot be read twice. */
  create(options: CreateTableOptions, onWrite: () => void): Promise<Table>;
  open(): Promise<Table>;
}

/** Creates a table. With `ifNotExists`, one that is there, or that a rival creates meanwhile, is opened instead. */
export async function createOrOpen({ ifNotExists, ...options }: CreateTableOptions, table: Creation): Promise<Table> {
  let mayCreate = true;
  const create = (): Promise<Table> =>
    table.create(options, () => {
      mayCreate = false;
    });
  if (!parseValue(booleanType, 'ifNotExists', ifNotExists ?? false)) return create();
  if (options.writeMode === 'overwrite')
    throw invalidInput("'ifNotExists' keeps a table, and writeMode 'overwrite' replaces it. Give only one");
  try {
    return await retry(WAIT_FOR_RIVAL, options.signal, async () => {
      const created = mayCreate ? await tolerating(['TableAlreadyExists'], create()) : undefined;
      return created ?? table.open();
    });
  } catch (cause) {
    if (!isPennonError(cause, 'TableNotFound')) throw cause;
    const message = `Another caller created the table first, but it cannot be opened (${cause.message}). Try again`;
    throw new PennonError('ConcurrentModification', message, { cause });
  }
}
