import { refuseUnknownKeys } from './known-keys.js';
import {
  type Properties,
  parseValue,
  readSettings,
  readTextOptions,
  resolveSettings,
  type SettingValues,
  spellingsOf,
} from './setting.js';
import { WRITE_SETTINGS } from './settings.js';

/** Bytes, or text with a unit such as `'64MB'`. Units are powers of 1,024. */
export type Size = number | string;

/** What is not given here comes from the table's properties, then from the catalog's, then from the default. */
export interface WriteOptions {
  /** Default: `append`. */
  readonly writeMode?: 'append' | 'overwrite';
  /** The table gains the columns that the rows bring, at every depth, and wider types for their values. Default: false. */
  readonly mergeSchema?: boolean;
  /** Most rows in one fragment. Default: 1,000,000. */
  readonly maxRowsPerFile?: number;
  /** A new fragment starts once a file has passed this size. Default: no limit. */
  readonly maxBytesPerFile?: Size;
  /** Row group size of `LEGACY` files. Default: 1,024. */
  readonly maxRowsPerGroup?: number;
  /** Default: `STABLE`, which is 2.2. An append keeps the table's version. */
  readonly fileFormatVersion?: 'STABLE' | 'LEGACY' | '2.2' | '2.1' | '2.0' | '0.1';
  /** For a table that is created or replaced: a row keeps its `_rowid` through updates and compaction. Default: false. */
  readonly enableStableRowIds?: boolean;
  /** Rows gathered into one Arrow batch. Default: 512. */
  readonly batchSize?: number;
  /** A batch also closes at this size. Default: 256 MiB. */
  readonly maxBatchBytes?: Size;
  /** Lets producer and writer overlap. Default: false. */
  readonly useQueuedWriteBuffer?: boolean;
  /** Most batches waiting in that queue. Default: 8. */
  readonly queueDepth?: number;
  /** 64-bit offsets for all strings and binaries. Default: false. */
  readonly useLargeVarTypes?: boolean;
  /** Size at which a `.blob` pack file is closed. Default: 1 GiB. */
  readonly blobPackFileSizeThreshold?: Size;
  /** Small appends that run at once share a data file and a version. Each still fails alone. Default: false. */
  readonly shareCommit?: boolean;
  /** Appends through the namespace's insert call, where each request commits alone. Default: false. */
  readonly useNamespaceInsert?: boolean;
  /** If above 0, the number of writers that send namespace inserts at once. Default: 0. */
  readonly namespaceInsertParallelism?: number;
}

/** `maxBytesPerFile` is Infinity without a limit, and `fileFormatVersion` is undefined when nobody set it. */
export type WriteSettings = SettingValues<typeof WRITE_SETTINGS>;

type Name = keyof WriteOptions;

const WRITE_OPTION_NAMES = Object.keys(WRITE_SETTINGS) as readonly Name[];
/** Whether a table has stable row ids is a flag of its manifest. A stored property may say otherwise, or anything. */
const TEXT_KEYS = Object.values(WRITE_SETTINGS)
  .filter((setting) => setting !== WRITE_SETTINGS.enableStableRowIds)
  .flatMap(spellingsOf);
const DEFAULTS: WriteSettings = resolveSettings(WRITE_SETTINGS, {});

export function parseWriteOptions(text: Readonly<Record<string, string>>): WriteOptions {
  return readTextOptions(WRITE_SETTINGS, text, 'write option');
}

/** Refuses a key of `call` that is neither a write option nor in `otherKeys`. */
export function resolveWriteSettings(
  call: object,
  tableProperties: ReadonlyMap<string, string>,
  catalogDefaults: WriteOptions,
  otherKeys: readonly string[],
): WriteSettings {
  refuseUnknownKeys(call, [...WRITE_OPTION_NAMES, ...otherKeys], 'write option');
  const fromCall: WriteOptions = call;
  const fromTable = writeOptionsAmong(tableProperties);
  const settings: Record<Name, unknown> = { ...DEFAULTS };
  for (const name of WRITE_OPTION_NAMES) {
    const value = fromCall[name] ?? fromTable[name] ?? catalogDefaults[name];
    if (value !== undefined) settings[name] = parseValue<unknown>(WRITE_SETTINGS[name].type, name, value);
  }
  return settings as WriteSettings;
}

function writeOptionsAmong(properties: ReadonlyMap<string, string>): WriteOptions {
  const keys = TEXT_KEYS.filter((key) => properties.has(key));
  if (keys.length === 0) return {};
  const given: Properties = Object.fromEntries(keys.map((key) => [key, properties.get(key)]));
  return readSettings(WRITE_SETTINGS, given);
}
