// The routes of the Lance REST spec, for the client and the server alike.

export interface Route {
  /** `{id}` and `{index_name}` stand for those fields of the request. */
  readonly path: string;
  /** Default: POST. */
  readonly method?: 'GET';
  /** Default: the request, as JSON. Otherwise its fields go in the query string, and `metadata` is the whole body. */
  readonly body?: 'none' | 'arrow' | 'metadata';
  /** Fields that go in the query string as well as in the JSON. */
  readonly query?: readonly string[];
  /** It changes nothing, so it can be sent again. */
  readonly reads?: true;
}

const NAMESPACE = '/v1/namespace/{id}';
const TABLE = '/v1/table/{id}';
const LISTS = { body: 'none', reads: true } as const;

export const ROUTES = {
  createNamespace: { path: `${NAMESPACE}/create` },
  listNamespaces: { path: `${NAMESPACE}/list`, method: 'GET', ...LISTS },
  describeNamespace: { path: `${NAMESPACE}/describe`, reads: true },
  namespaceExists: { path: `${NAMESPACE}/exists`, reads: true },
  dropNamespace: { path: `${NAMESPACE}/drop` },

  listTables: { path: `${NAMESPACE}/table/list`, method: 'GET', ...LISTS },
  listAllTables: { path: '/v1/table', method: 'GET', ...LISTS },
  describeTable: {
    path: `${TABLE}/describe`,
    query: ['with_table_uri', 'load_detailed_metadata', 'check_declared'],
    reads: true,
  },
  tableExists: { path: `${TABLE}/exists`, reads: true },
  createTable: { path: `${TABLE}/create`, body: 'arrow' },
  declareTable: { path: `${TABLE}/declare` },
  registerTable: { path: `${TABLE}/register` },
  deregisterTable: { path: `${TABLE}/deregister` },
  renameTable: { path: `${TABLE}/rename` },
  dropTable: { path: `${TABLE}/drop`, body: 'none' },

  insertIntoTable: { path: `${TABLE}/insert`, body: 'arrow' },
  mergeInsertIntoTable: { path: `${TABLE}/merge_insert`, body: 'arrow' },
  updateTable: { path: `${TABLE}/update` },
  deleteFromTable: { path: `${TABLE}/delete` },
  alterTableAddColumns: { path: `${TABLE}/add_columns` },
  alterTableAlterColumns: { path: `${TABLE}/alter_columns` },
  alterTableDropColumns: { path: `${TABLE}/drop_columns` },
  updateTableSchemaMetadata: { path: `${TABLE}/schema_metadata/update`, body: 'metadata' },
  updateFieldMetadata: { path: `${TABLE}/update_field_metadata` },

  queryTable: { path: `${TABLE}/query`, reads: true },
  countTableRows: { path: `${TABLE}/count_rows`, reads: true },
  explainTableQueryPlan: { path: `${TABLE}/explain_plan`, reads: true },
  analyzeTableQueryPlan: { path: `${TABLE}/analyze_plan`, reads: true },
  getTableStats: { path: `${TABLE}/stats`, reads: true },

  listTableVersions: { path: `${TABLE}/version/list`, ...LISTS },
  describeTableVersion: { path: `${TABLE}/version/describe`, reads: true },
  createTableVersion: { path: `${TABLE}/version/create` },
  batchDeleteTableVersions: { path: `${TABLE}/version/delete` },
  restoreTable: { path: `${TABLE}/restore` },
  batchCreateTableVersions: { path: '/v1/table/version/batch-create' },
  batchCommitTables: { path: '/v1/table/batch-commit' },
  describeTransaction: { path: '/v1/transaction/{id}/describe', reads: true },

  listTableTags: { path: `${TABLE}/tags/list`, ...LISTS },
  getTableTagVersion: { path: `${TABLE}/tags/version`, reads: true },
  createTableTag: { path: `${TABLE}/tags/create` },
  updateTableTag: { path: `${TABLE}/tags/update` },
  deleteTableTag: { path: `${TABLE}/tags/delete` },
  listTableBranches: { path: `${TABLE}/branches/list`, ...LISTS },
  createTableBranch: { path: `${TABLE}/branches/create` },
  deleteTableBranch: { path: `${TABLE}/branches/delete` },

  createTableIndex: { path: `${TABLE}/create_index` },
  createTableScalarIndex: { path: `${TABLE}/create_scalar_index` },
  listTableIndices: { path: `${TABLE}/index/list`, reads: true },
  describeTableIndexStats: { path: `${TABLE}/index/{index_name}/stats`, reads: true },
  dropTableIndex: { path: `${TABLE}/index/{index_name}/drop`, body: 'none' },
} satisfies Record<string, Route>;

export type Operation = keyof typeof ROUTES;

export const DEFAULT_DELIMITER = '$';
export const ARROW_STREAM = 'application/vnd.apache.arrow.stream';
export const ARROW_FILE = 'application/vnd.apache.arrow.file';
