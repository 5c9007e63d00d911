export type { WriteInput } from './arrow/input.js';
export type { Row } from './arrow/to-rows.js';
export { type ErrorCode, isPennonError, PennonError } from './errors.js';
export { readConfigFile } from './options/config-file.js';
export type { Size, WriteOptions } from './options/write-options.js';
export type { BlobHandle, BlobRange } from './table/blobs/handle.js';
export type { Scan } from './table/scan.js';
export type { Table } from './table/table.js';
export type {
  CommitFragmentsOptions,
  CountOptions,
  CreateTableOptions,
  HistoryEntry,
  OpenTableOptions,
  OverwriteOptions,
  Progress,
  ReadOptions,
  ScanOptions,
  ScanSplit,
  Sharding,
  SplitOptions,
  TableDescription,
  TableWriteOptions,
  WriteResult,
  WrittenFragment,
} from './table/types.js';
