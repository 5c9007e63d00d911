export type {
  Data,
  DataLike,
  FieldLike,
  IntoVector,
  MultiVector,
  RecordBatchLike,
  SchemaLike,
  TableLike,
} from './common/arrow.js';
export { Job, type JobFailureInfo } from './common/job.js';
export {
  type ConnectionOptions,
  type ConnectNamespaceOptions,
  connect,
  connectNamespace,
  type DirNamespaceConfig,
  type RestNamespaceConfig,
} from './connection/connect.js';
export { Connection } from './connection/connection.js';
export { PermutationBuilder, permutationBuilder } from './connection/permutation.js';
export { Session } from './connection/session.js';
export type {
  ShuffleOptions,
  SplitCalculatedOptions,
  SplitHashOptions,
  SplitRandomOptions,
  SplitSequentialOptions,
} from './connection/splits.js';
export type { CreateTableOptions, OpenTableOptions } from './connection/tables.js';
export type * from './connection/types.js';
export { type BlobOptions, blob, isBlobField, makeJsonField } from './data/fields.js';
export { MakeArrowTableOptions, makeArrowTable, packBits, VectorColumnOptions } from './data/make-table.js';
export { Scannable, type ScannableOptions } from './data/scannable.js';
export * as embedding from './embedding.js';
export * from './not-offered.js';
export {
  BooleanQuery,
  BoostQuery,
  type FullTextQuery,
  FullTextQueryType,
  MatchQuery,
  MultiMatchQuery,
  Occur,
  Operator,
  PhraseQuery,
} from './query/full-text.js';
export { AutoQuery, Query, TakeQuery, VectorQuery } from './query/queries.js';
export {
  type AnalyzePlanDistributedMetrics,
  type ColumnOrdering,
  type ExecutableQuery,
  type FullTextSearchOptions,
  QueryBase,
  type QueryExecutionOptions,
  RecordBatchIterator,
} from './query/query-base.js';
export * as rerankers from './rerankers.js';
export { BlobFile, type BlobRange, type BlobReadOptions } from './table/blobs.js';
export type { AddColumnsSql, ColumnAlteration, FieldMetadataUpdate } from './table/columns.js';
export * from './table/index-config.js';
export type { IndexConfig, IndexOptions, IndexStatistics, TokenizeTableOptions } from './table/indices.js';
export { MergeInsertBuilder, type MergeResult, type WriteExecutionOptions } from './table/merge.js';
export { BranchContents, Branches, TagContents, Tags } from './table/refs.js';
export { Table } from './table/table.js';
export type {
  CompactionStats,
  FragmentStatistics,
  FragmentSummaryStats,
  OptimizeOptions,
  OptimizeStats,
  RemovalStats,
  TableStatistics,
  Version,
} from './table/upkeep.js';
export type {
  AddDataOptions,
  DeleteResult,
  IntoSql,
  UpdateOptions,
  UpdateResult,
  VersionResult as AddColumnsResult,
  VersionResult as AddResult,
  VersionResult as AlterColumnsResult,
  VersionResult as DropColumnsResult,
  VersionResult as UpdateFieldMetadataResult,
  WriteProgress,
} from './table/writes.js';
