/** Which of the sorted names to give. */
export interface TableNamesOptions {
  startAfter?: string;
  limit?: number;
}

/** `pageToken` is that of the page before. */
export interface ListTablesOptions {
  pageToken?: string;
  limit?: number;
}

/** `pageToken` is that of the page before. */
export type ListNamespacesOptions = ListTablesOptions;

/** The last page has no token. */
export interface ListTablesResponse {
  tables: string[];
  pageToken?: string;
}

/** The last page has no token. */
export interface ListNamespacesResponse {
  namespaces: string[];
  pageToken?: string;
}

/** `overwrite` replaces only a namespace that is empty. */
export interface CreateNamespaceOptions {
  mode?: 'create' | 'exist_ok' | 'overwrite';
  properties?: Record<string, string>;
}

/** `skip` passes over a missing namespace, and `cascade` first drops all that is in it. */
export interface DropNamespaceOptions {
  mode?: 'skip' | 'fail';
  behavior?: 'restrict' | 'cascade';
}

/** By default a table stays in its namespace. */
export interface RenameTableOptions {
  namespacePath?: string[];
  newNamespacePath?: string[];
}

/** A namespace without properties has no such key. */
export interface DescribeNamespaceResponse {
  properties?: Record<string, string>;
}

/** Pennon gives no `transactionId`. */
export interface CreateNamespaceResponse extends DescribeNamespaceResponse {
  transactionId?: string;
}

/** Pennon gives neither. */
export interface DropNamespaceResponse extends DescribeNamespaceResponse {
  transactionId?: string[];
}
