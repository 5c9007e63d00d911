import { ageType, intervalType } from './age.js';
// Every setting that core knows. Parsing, the help text and docs/reference/settings.md all come from these tables.
import type { SettingTable } from './setting.js';
import {
  booleanType,
  choiceType,
  countLimitType,
  groupType,
  integerType,
  listType,
  modulesType,
  shareType,
  sizeLimitType,
  sizeType,
  textType,
} from './value-types.js';

/** A row's offset in its fragment has 32 bits. */
const MAX_ROWS_PER_FRAGMENT = 2 ** 32 - 1;
const MAX_INT32 = 2 ** 31 - 1;

export const CATALOG_SETTINGS = {
  impl: {
    key: 'impl',
    type: textType,
    required: true,
    description: 'The kind of catalog: `dir`, `rest`, `glue`, `hive2`, `hive3`, or the module of an adapter.',
  },
  name: {
    key: 'name',
    type: textType,
    default: 'lance',
    description: 'What the catalog is called. A config file names its catalogs itself.',
  },
  storage: {
    key: 'storage.*',
    type: groupType,
    description:
      "Lance's object store keys, with or without `aws_`: `access_key_id`, `secret_access_key`, `session_token`, " +
      '`region`, `endpoint`, `allow_http` and others.',
  },
  hadoop: { key: 'hadoop.*', type: groupType, description: 'Hadoop keys, for `hdfs://` locations.' },
  stores: {
    key: 'stores',
    type: modulesType,
    description: 'Stores of your own, each for its URI schemes: comma-separated modules, or imported providers.',
  },
  syncWrites: {
    key: 'sync_writes',
    type: booleanType,
    default: 'true',
    description: 'Local files are synced to disk before a commit publishes them.',
  },
  backgroundUpkeep: {
    key: 'background_upkeep',
    type: booleanType,
    default: 'false',
    description:
      'Automatic compaction and vacuums run after a write returns, instead of before. `close()` waits for them.',
  },
  readConsistencyInterval: {
    key: 'read_consistency_interval',
    type: intervalType,
    default: '0s',
    description:
      'How long reads may go without looking for what other processes changed, or `never`. ' +
      "The catalog's own changes show at once, and writes always look.",
  },
  singleLevelNs: {
    key: 'single_level_ns',
    type: booleanType,
    whenUnset: 'false',
    description: 'A flat catalog appears under one virtual namespace, `default`.',
  },
  parent: {
    key: 'parent',
    type: textType,
    description:
      'A namespace that is put in front of every id. It never shows in results, and no id reaches outside it.',
  },
  parentDelimiter: {
    key: 'parent_delimiter',
    type: textType,
    default: '.',
    description: 'Splits `parent` into its levels.',
  },
  allowedLocations: {
    key: 'allowed_locations',
    type: listType,
    whenUnset: 'anywhere',
    description: 'Comma-separated folders. No table, base path or external blob outside them is read or written.',
  },
} satisfies SettingTable;

/** For adapters that choose where tables go. The others refuse it. */
export const ROOT_SETTINGS = {
  root: {
    key: 'root',
    type: textType,
    whenUnset: 'current directory',
    description:
      'Where tables are kept: a local path, `file://`, `s3://`, `s3a://`, `az://`, `abfss://`, `gs://`, `hdfs://` or `memory://`.',
  },
} satisfies SettingTable;

export const RESOURCE_SETTINGS = {
  memoryLimit: {
    key: 'memory_limit',
    type: sizeType(1 << 20),
    whenUnset: "half of the machine's memory",
    description:
      "Bytes that the catalog's work may hold at once, beside its caches. " +
      'Past it, work spills to temporary files or fails with `ResourceExhausted`.',
  },
  maxConcurrency: {
    key: 'max_concurrency',
    type: integerType(1),
    whenUnset: '16, or two for each core',
    description:
      'The most worker tasks, SQL statements and rewrites that the catalog runs at once, each kind counted apart. ' +
      'Rewrites are deletes, updates, merges, backfills, compactions, vacuums and index builds. More wait their turn.',
  },
  indexCacheSize: {
    key: 'index_cache_size',
    variable: 'LANCE_INDEX_CACHE_SIZE',
    type: sizeType(0),
    default: '6GiB',
    description: 'Bytes of opened indices and index metadata that the catalog keeps.',
  },
  metadataCacheSize: {
    key: 'metadata_cache_size',
    variable: 'LANCE_METADATA_CACHE_SIZE',
    type: sizeType(0),
    default: '1GiB',
    description: 'Bytes of manifests, transactions, deletion files, row id indices and file metadata that it keeps.',
  },
  datasetCacheSize: {
    key: 'dataset_cache_size',
    variable: 'LANCE_DATASET_CACHE_SIZE',
    type: sizeType(0),
    default: '256MiB',
    description: 'Bytes of opened table versions, with their fragments, that it keeps.',
  },
  ioThreads: {
    key: 'io_threads',
    variable: 'LANCE_IO_THREADS',
    type: integerType(1),
    default: '64',
    description: 'The most reads from a store that run at once.',
  },
  uploadConcurrency: {
    key: 'upload_concurrency',
    variable: 'LANCE_UPLOAD_CONCURRENCY',
    type: integerType(1),
    default: '10',
    description: 'The most parts of multipart uploads that are sent at once.',
  },
  initialUploadSize: {
    key: 'initial_upload_size',
    variable: 'LANCE_INITIAL_UPLOAD_SIZE',
    type: sizeType(1),
    default: '5MiB',
    description: 'Size of the first parts of an upload. It grows by 5 MiB every 100 parts.',
  },
} satisfies SettingTable;

/** Read from the environment alone, since no one catalog owns them. */
export const PROCESS_SETTINGS = {
  allocatorSize: {
    key: 'LANCE_ALLOCATOR_SIZE',
    variable: 'LANCE_ALLOCATOR_SIZE',
    type: sizeType(1),
    whenUnset: 'unlimited',
    description:
      'Bytes of Arrow buffers in flight in the whole process, so it has no catalog property. ' +
      'Work waits at the limit; what can never fit is refused.',
  },
} satisfies SettingTable;

export const WRITE_SETTINGS = {
  writeMode: {
    key: 'write_mode',
    type: choiceType({ append: 'append', overwrite: 'overwrite' }),
    default: 'append',
    description: "Whether the rows join the table's rows or replace them.",
  },
  mergeSchema: {
    key: 'merge_schema',
    type: booleanType,
    default: 'false',
    description: 'The table gains the columns that the rows bring, at every depth, and wider types for their values.',
  },
  maxRowsPerFile: {
    key: 'max_row_per_file',
    aliases: ['max_rows_per_file'],
    type: countLimitType(MAX_ROWS_PER_FRAGMENT),
    default: '1000000',
    description: 'Most rows in one fragment.',
  },
  maxBytesPerFile: {
    key: 'max_bytes_per_file',
    type: sizeLimitType,
    default: 'none',
    description: 'A new fragment starts once a file has passed this size.',
  },
  maxRowsPerGroup: {
    key: 'max_rows_per_group',
    type: countLimitType(MAX_INT32),
    default: '1024',
    description: 'Row group size of `LEGACY` files. Later formats have no row groups.',
  },
  fileFormatVersion: {
    key: 'file_format_version',
    type: choiceType({ STABLE: '2.2', '2.2': '2.2', '2.1': '2.1', '2.0': '2.0', LEGACY: '0.1', '0.1': '0.1' }),
    whenUnset: 'STABLE',
    description: "`STABLE` is 2.2 and `LEGACY` is 0.1. An append keeps the table's version.",
  },
  enableStableRowIds: {
    key: 'enable_stable_row_ids',
    type: booleanType,
    whenUnset: 'false',
    description:
      'A row keeps its `_rowid` through updates and compaction. It is turned on when a table is created or replaced, ' +
      'and stays on.',
  },
  batchSize: {
    key: 'batch_size',
    type: countLimitType(MAX_INT32),
    default: '512',
    description: 'Rows gathered into one Arrow batch.',
  },
  maxBatchBytes: {
    key: 'max_batch_bytes',
    type: sizeType(1),
    default: '256MiB',
    description: 'A batch closes at this size or at `batch_size`, whichever comes first.',
  },
  useQueuedWriteBuffer: {
    key: 'use_queued_write_buffer',
    type: booleanType,
    default: 'false',
    description: 'The input is read ahead while earlier batches are written. Otherwise one batch is held at a time.',
  },
  queueDepth: {
    key: 'queue_depth',
    type: integerType(1),
    default: '8',
    description: 'Most batches waiting in the queued write buffer.',
  },
  useLargeVarTypes: {
    key: 'use_large_var_types',
    type: booleanType,
    default: 'false',
    description: '64-bit offsets for all strings and binaries of this write, nested ones too.',
  },
  blobPackFileSizeThreshold: {
    key: 'blob_pack_file_size_threshold',
    type: sizeType(1),
    default: '1GiB',
    description: 'Size at which a `.blob` pack file is closed and the next begun.',
  },
  shareCommit: {
    key: 'share_commit',
    type: booleanType,
    default: 'false',
    description: 'Appends of up to 1 MiB that one catalog makes to a table at once share a data file and a version.',
  },
  useNamespaceInsert: {
    key: 'use_namespace_insert',
    type: booleanType,
    default: 'false',
    description:
      "Appends to a catalog table go as Arrow batches through the namespace's insert call. Each request commits " +
      'alone, so a failure reports what did commit. Creates, overwrites and writes to a path do not use it.',
  },
  namespaceInsertParallelism: {
    key: 'namespace_insert_parallelism',
    type: integerType(0),
    default: '0',
    description:
      "If above 0, the number of writers for namespace inserts. Rows are split by the table's sharding, " +
      'else by a hash of the first column.',
  },
} satisfies SettingTable;

/** Table properties. Lance obeys those that begin with `lance.` too. */
export const POLICY_SETTINGS = {
  optimizeInterval: {
    key: 'pennon.auto_optimize.interval',
    type: integerType(0),
    whenUnset: 'never',
    description: 'Small fragments are merged after each commit whose version is a multiple of this.',
  },
  vacuumInterval: {
    key: 'lance.auto_cleanup.interval',
    type: integerType(0),
    whenUnset: 'never',
    description: 'The table is vacuumed after each commit whose version is a multiple of this.',
  },
  olderThan: {
    key: 'lance.auto_cleanup.older_than',
    type: ageType,
    whenUnset: '7d, unless retain_versions is set',
    description: 'The automatic vacuum keeps the versions that were the newest within this time.',
  },
  retainVersions: {
    key: 'lance.auto_cleanup.retain_versions',
    type: integerType(1),
    description: 'The automatic vacuum keeps this many of the newest versions.',
  },
} satisfies SettingTable;

/** `COL` stands for the name of a column. */
export const COLUMN_SETTINGS = {
  vectorSize: {
    key: 'COL.arrow.fixed-size-list.size',
    type: integerType(1, MAX_INT32),
    description: 'The column is a vector of this many floats or doubles.',
  },
  float16: { key: 'COL.arrow.float16', type: booleanType, description: 'The vector holds half floats.' },
  encoding: {
    key: 'COL.lance.encoding',
    type: choiceType({ blob: 'blob' }),
    description: 'The column is a blob: stored out of line and readable by range. Scans give lazy handles.',
  },
  largeVarChar: {
    key: 'COL.arrow.large_var_char',
    type: booleanType,
    description: 'The column is a string with 64-bit offsets.',
  },
} satisfies SettingTable;

/** Each stands for the field metadata `lance-encoding:NAME`, where `NAME` follows `COL.lance.`. */
export const ENCODING_SETTINGS = {
  compression: {
    key: 'COL.lance.compression',
    type: choiceType({ zstd: 'zstd', lz4: 'lz4', fsst: 'fsst', none: 'none' }),
    whenUnset: 'chosen from the data',
    description: 'How the values are compressed. `fsst` is for strings and binaries.',
  },
  compressionLevel: {
    key: 'COL.lance.compression-level',
    type: integerType(0, 22),
    whenUnset: "Zstd's own",
    description: 'The level of `zstd`, up to 22. A higher one writes smaller files, more slowly.',
  },
  structuralEncoding: {
    key: 'COL.lance.structural-encoding',
    type: choiceType({ miniblock: 'miniblock', fullzip: 'fullzip' }),
    whenUnset: 'by the size of the values',
    description: 'Whether values are stored in small chunks, or each by itself.',
  },
  rleThreshold: {
    key: 'COL.lance.rle-threshold',
    type: shareType,
    whenUnset: 'wherever they are smaller',
    description: 'Run-length encoding is used only if there are fewer runs than this share of the values.',
  },
  bss: {
    key: 'COL.lance.bss',
    type: choiceType({ auto: 'auto', on: 'on', off: 'off' }),
    whenUnset: 'auto',
    description: 'With `zstd` or `lz4`, whether values of 32 or 64 bits are first split into streams of bytes.',
  },
} satisfies SettingTable;
