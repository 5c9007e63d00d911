// The requests and responses of the Lance REST spec, under its own field names.
import type { ObjectId, TextProperties } from '@pennon/core/adapter';
import type { Table as ArrowTable } from 'apache-arrow';

type Named = { id: ObjectId };
type OnBranch = Named & { branch?: string };
type AtVersion = OnBranch & { version?: number };
type Paged = { page_token?: string; limit?: number };
type Continued = { page_token?: string };
type WithProperties = { properties?: TextProperties };
type Committed = { version?: number };
type Empty = Record<never, never>;

/** An Arrow table of any copy of apache-arrow, or the bytes of an Arrow IPC stream. */
type WithRows = { data: ArrowTable | Uint8Array };

export interface JsonArrowType {
  type: string;
  length?: number;
  fields?: JsonArrowField[];
}

export interface JsonArrowField {
  name: string;
  nullable: boolean;
  type: JsonArrowType;
  metadata?: TextProperties;
}

export interface TableVersion {
  version: number;
  manifest_path: string;
  manifest_size?: number;
  e_tag?: string;
  timestamp_millis?: number;
}

type TableAccess = WithProperties & {
  location?: string;
  storage_options?: TextProperties;
  managed_versioning?: boolean;
};

type TableDetails = TableAccess & {
  table?: string;
  namespace?: ObjectId;
  version?: number;
  table_uri?: string;
  schema?: { fields: JsonArrowField[]; metadata?: TextProperties };
  stats?: { num_deleted_rows: number; num_fragments: number };
  metadata?: TextProperties;
  is_only_declared?: boolean;
};

interface MatchQuery {
  terms: string;
  column?: string;
  operator?: string;
  boost?: number;
  fuzziness?: number;
  prefix_length?: number;
  max_expansions?: number;
}

/** It has exactly one of these. */
interface FtsQuery {
  match?: MatchQuery;
  phrase?: { terms: string; column?: string; slop?: number };
  boost?: { positive: FtsQuery; negative: FtsQuery; negative_boost?: number };
  multi_match?: { match_queries: readonly MatchQuery[] };
  boolean?: { must: readonly FtsQuery[]; should: readonly FtsQuery[]; must_not: readonly FtsQuery[] };
}

interface Query {
  /** How many rows to give. Without a vector, 0 means all. */
  k: number;
  /** `{}` for a plain scan. */
  vector: { single_vector?: readonly number[]; multi_vector?: readonly (readonly number[])[] };
  full_text_query?: {
    string_query?: { query: string; columns?: readonly string[] };
    structured_query?: { query: FtsQuery };
  };
  fast_search?: boolean;
  vector_column?: string;
  filter?: string;
  prefilter?: boolean;
  columns?: { column_names?: readonly string[]; column_aliases?: TextProperties };
  offset?: number;
  version?: number;
  with_row_id?: boolean;
  distance_type?: string;
  nprobes?: number;
  minimum_nprobes?: number;
  maximum_nprobes?: number;
  ef?: number;
  refine_factor?: number;
  bypass_vector_index?: boolean;
  lower_bound?: number;
  upper_bound?: number;
}

interface Merge {
  on: string | readonly string[];
  when_matched_update_all?: boolean;
  when_matched_update_all_filt?: string;
  when_not_matched_insert_all?: boolean;
  when_not_matched_by_source_delete?: boolean;
  when_not_matched_by_source_delete_filt?: string;
  timeout?: string;
}

interface NewIndex {
  column: string;
  index_type: string;
  name?: string;
  /** Pennon's server takes it, though the spec lacks it. */
  replace?: boolean;
  distance_type?: string;
  num_partitions?: number;
  num_sub_vectors?: number;
  num_bits?: number;
  sample_rate?: number;
  max_iterations?: number;
  target_partition_size?: number;
  m?: number;
  ef_construction?: number;
  with_position?: boolean;
  base_tokenizer?: string;
  language?: string;
  max_token_length?: number;
  lower_case?: boolean;
  stem?: boolean;
  remove_stop_words?: boolean;
  ascii_folding?: boolean;
}

interface IndexCoverage {
  index_type?: string;
  num_indexed_rows?: number;
  num_unindexed_rows?: number;
}

interface IndexContent extends IndexCoverage {
  index_name: string;
  index_uuid: string;
  columns: readonly string[];
  status: string;
  num_segments?: number;
}

type TableStats = {
  total_bytes: number;
  num_rows: number;
  num_indices: number;
  fragment_stats: {
    num_fragments: number;
    num_small_fragments: number;
    lengths: Record<'min' | 'max' | 'mean' | 'p25' | 'p50' | 'p75' | 'p99', number>;
  };
};

type Alteration = { path: string; rename?: string; nullable?: boolean; data_type?: JsonArrowType | string };
type TagTarget = OnBranch & { tag: string; version: number };
type TagContents = { version: number; branch?: string; manifestSize: number };
type BranchContents = { parentBranch?: string; parentVersion: number; createAt: number; manifestSize: number };
type TableNames = Continued & { tables: readonly string[] };

/** Exactly one of these, as its request (0) or its response (1). */
interface Batched<Part extends 0 | 1> {
  declare_table?: Models['declareTable'][Part];
  deregister_table?: Models['deregisterTable'][Part];
  create_table_version?: Models['createTableVersion'][Part];
  delete_table_versions?: Models['batchDeleteTableVersions'][Part];
}

/** Each operation's request, and then its response. */
interface Models {
  createNamespace: [Named & WithProperties & { mode?: string }, WithProperties];
  listNamespaces: [Named & Paged, Continued & { namespaces: readonly string[] }];
  describeNamespace: [Named, WithProperties];
  namespaceExists: [Named, undefined];
  dropNamespace: [Named & { mode?: string; behavior?: string }, Empty];

  listTables: [Named & Paged & { include_declared?: boolean }, TableNames];
  listAllTables: [Paged & { include_declared?: boolean }, TableNames];
  describeTable: [
    AtVersion & {
      tag?: string;
      with_table_uri?: boolean;
      load_detailed_metadata?: boolean;
      check_declared?: boolean;
      vend_credentials?: boolean;
    },
    TableDetails,
  ];
  tableExists: [Named & { version?: number }, undefined];
  createTable: [Named & WithRows & WithProperties & { mode?: string }, TableAccess & Committed];
  declareTable: [Named & WithProperties & { location?: string; vend_credentials?: boolean }, TableAccess];
  registerTable: [Named & WithProperties & { location: string; mode?: string }, TableAccess];
  deregisterTable: [Named, TableAccess];
  renameTable: [Named & { new_table_name: string; new_namespace_id?: ObjectId }, Empty];
  dropTable: [Named, TableAccess];

  insertIntoTable: [OnBranch & WithRows & { mode?: string }, Committed & { num_inserted_rows?: number }];
  mergeInsertIntoTable: [
    OnBranch & WithRows & Merge,
    Committed & { num_updated_rows?: number; num_inserted_rows?: number; num_deleted_rows?: number },
  ];
  updateTable: [
    OnBranch & { predicate?: string; updates: readonly (readonly [string, string])[] },
    Committed & { updated_rows: number },
  ];
  deleteFromTable: [OnBranch & { predicate: string }, Committed];
  alterTableAddColumns: [OnBranch & { new_columns: readonly { name: string; expression: string }[] }, Committed];
  alterTableAlterColumns: [OnBranch & { alterations: readonly Alteration[] }, Committed];
  alterTableDropColumns: [OnBranch & { columns: readonly string[] }, Committed];
  updateTableSchemaMetadata: [OnBranch & { metadata: TextProperties }, TextProperties];
  updateFieldMetadata: [
    OnBranch & {
      updates: readonly { path: string; metadata: Readonly<Record<string, string | null>>; replace?: boolean }[];
    },
    { version: number; fields?: Record<string, TextProperties> },
  ];

  queryTable: [OnBranch & Query, ArrowTable];
  countTableRows: [AtVersion & { predicate?: string }, number];
  explainTableQueryPlan: [OnBranch & { query: Query; verbose?: boolean }, string];
  analyzeTableQueryPlan: [OnBranch & Query, string];
  getTableStats: [OnBranch, TableStats];

  listTableVersions: [OnBranch & Paged & { descending?: boolean }, Continued & { versions: readonly TableVersion[] }];
  describeTableVersion: [AtVersion, { version: TableVersion }];
  createTableVersion: [
    OnBranch & { version: number; manifest_path: string; manifest_size?: number; naming_scheme?: string },
    { version?: TableVersion },
  ];
  batchDeleteTableVersions: [
    OnBranch & { ranges: readonly { start_version: number; end_version: number }[] },
    { deleted_count?: number },
  ];
  restoreTable: [OnBranch & { version: number }, Empty];
  batchCreateTableVersions: [
    { entries: readonly RequestOf<'createTableVersion'>[] },
    { versions: readonly TableVersion[] },
  ];
  batchCommitTables: [{ operations: readonly Batched<0>[] }, { results: readonly Batched<1>[] }];
  describeTransaction: [Named, WithProperties & { status: string }];

  listTableTags: [Named & Paged, Continued & { tags: Record<string, TagContents> }];
  getTableTagVersion: [Named & { tag: string }, { version: number; branch?: string }];
  createTableTag: [TagTarget, Empty];
  updateTableTag: [TagTarget, Empty];
  deleteTableTag: [Named & { tag: string }, Empty];
  listTableBranches: [Named & Paged, Continued & { branches: Record<string, BranchContents> }];
  createTableBranch: [Named & { name: string; from_branch?: string; from_version?: number }, Empty];
  deleteTableBranch: [Named & { name: string }, Empty];

  createTableIndex: [OnBranch & NewIndex, Empty];
  createTableScalarIndex: [OnBranch & NewIndex, Empty];
  listTableIndices: [AtVersion & Paged, Continued & { indexes: readonly IndexContent[] }];
  describeTableIndexStats: [
    AtVersion & { index_name: string },
    IndexCoverage & { distance_type?: string; num_indices?: number },
  ];
  dropTableIndex: [OnBranch & { index_name: string }, Empty];
}

/** The request of one of the spec's operations, by the operation's name. */
export type RequestOf<Name extends keyof Models> = Readonly<Models[Name][0]>;
/** The response of one of the spec's operations, by the operation's name. */
export type ResponseOf<Name extends keyof Models> = Models[Name][1];

export interface ErrorResponse {
  /** The position of its name in `NAMESPACE_ERROR_CODES`. */
  code: number;
  error?: string;
  /** Names this failure in the server's log. */
  instance?: string;
  /** From Pennon's server: what the spec's codes cannot say. */
  pennon?: { retryable: boolean; outcome_unknown?: true };
}
