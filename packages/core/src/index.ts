export { type ArrowConverter, arrowConverter } from './arrow/converter.js';
export type { WriteInput } from './arrow/input.js';
export type { Row } from './arrow/to-rows.js';
export type { CacheStats } from './cache/catalog-caches.js';
export type { Catalog } from './catalog/catalog.js';
export type { Identifier } from './catalog/identifier.js';
export type { NamespaceDescription } from './catalog/namespace.js';
export { openCatalog } from './catalog/open-catalog.js';
export { CatalogRegistry, type CatalogRegistryOptions } from './catalog/registry.js';
export type {
  CatalogProperties,
  CatalogUsage,
  CreateNamespaceOptions,
  DropNamespaceOptions,
  DropOptions,
} from './catalog/types.js';
export type {
  AddColumnsOptions,
  AlterColumnOptions,
  BackfillOptions,
  ChangeResult,
  ColumnChange,
  DeleteOptions,
  MergeOptions,
  MetadataOptions,
  ReplaceWhereOptions,
  UpdateOptions,
  VersionResult,
} from './change/types.js';
export type { Branch, Tag } from './commit/refs.js';
export { type ErrorCode, isPennonError, PennonError } from './errors.js';
export type { Progress } from './exec/call.js';
export type { OpenTableOptions } from './handle/time-travel.js';
export type { TokenizerOptions } from './indices/inverted/words/options.js';
export type {
  CreateIndexOptions,
  CreateIndexResult,
  IndexDescription,
  IndexProgress,
  IndexType,
  ListIndicesOptions,
  UpdateIndicesOptions,
  UpdateIndicesResult,
} from './maintain/index-types.js';
export type { PurgeHolder, PurgeOptions, PurgeResult } from './maintain/purge-types.js';
export type {
  BranchOptions,
  OptimizeOptions,
  OptimizeResult,
  RestoreTarget,
  TagOptions,
  VacuumOptions,
  VacuumResult,
} from './maintain/types.js';
export type {
  DamagedFile,
  RecoverOptions,
  RecoverResult,
  VerifyOptions,
  VerifyResult,
} from './maintain/verify/types.js';
export { readConfigFile } from './options/config-file.js';
export type { Size, WriteOptions } from './options/write-options.js';
export type { ChangesOptions, ChangeType } from './query/changes/types.js';
export type {
  Fusion,
  HybridSearchOptions,
  RerankedSearchOptions,
  Reranker,
  RerankInput,
} from './query/hybrid/types.js';
export type { Metric, SearchOptions } from './query/nearest/types.js';
export type { Scan, Search } from './query/query.js';
export { tokenize } from './query/text/tokenize.js';
export type { TextQuery, TextSearchOptions } from './query/text/types.js';
export type {
  CountOptions,
  OrderKey,
  QueryOptions,
  ReadOptions,
  ScanOptions,
  ScanSplit,
  SplitOptions,
} from './query/types.js';
export type { BlobHandle, BlobRange } from './read/blobs/handle.js';
export type { CloneOptions } from './table/clone.js';
export type { TableDescription } from './table/describe.js';
export type { HistoryEntry, HistoryOptions } from './table/history.js';
export type { Sql } from './table/row-types.js';
export type { FragmentStatistics, TableStatistics } from './table/statistics.js';
export type { Table } from './table/table.js';
export type {
  CommitFragmentsOptions,
  CreateTableOptions,
  OverwriteOptions,
  Sharding,
  TableWriteOptions,
  WriteResult,
  WrittenFragment,
} from './write/types.js';
