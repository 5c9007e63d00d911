import type { WriteInput } from '../arrow/input.js';
import { requireWritable, tableAlreadyExists } from '../commit/commit.js';
import { throwIfAborted } from '../errors.js';
import type { TableEnvironment } from '../handle/context.js';
import { contextFor, withCommitProperties } from '../handle/context.js';
import type { TableLocation } from '../handle/environment.js';
import type { OpenTableOptions } from '../handle/time-travel.js';
import { OPEN_OPTION_NAMES, travelTo } from '../handle/time-travel.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { overwrite } from '../write/overwrite.js';
import type { CreateTableOptions } from '../write/types.js';
import { Table } from './table.js';

/** It asks the store, whatever `read_consistency_interval` says. */
export async function openTable(
  environment: TableEnvironment,
  location: TableLocation,
  options: OpenTableOptions = {},
): Promise<Table> {
  refuseUnknownKeys(options, [...OPEN_OPTION_NAMES, 'signal'], 'open option');
  const context = await contextFor(environment, location);
  context.log.manifests.forget?.();
  return new Table(await travelTo(context, options, options));
}

export async function tableExistsAt(environment: TableEnvironment, uri: string): Promise<boolean> {
  const { log } = await contextFor(environment, { uri, name: uri });
  return (await log.manifests.latest()) !== undefined;
}

/** Replaces a table that is already there only if the call itself says `writeMode: 'overwrite'`. */
export async function createTable(
  environment: TableEnvironment,
  location: TableLocation,
  rows: WriteInput,
  { commitProperties, ...options }: CreateTableOptions = {},
): Promise<Table> {
  const { signal, writeMode } = options;
  throwIfAborted(signal);
  const context = await contextFor(environment, location);
  const creates = writeMode !== 'overwrite';
  if (creates && (await context.log.manifests.latest({ signal })) !== undefined)
    throw tableAlreadyExists(location.name);
  const existing = creates ? undefined : await context.log.findLatest({ signal });
  if (existing !== undefined) requireWritable(existing.snapshot);
  const writer = commitProperties === undefined ? context : withCommitProperties(context, commitProperties);
  await overwrite(writer, existing, rows, options, creates);
  return new Table(context);
}
