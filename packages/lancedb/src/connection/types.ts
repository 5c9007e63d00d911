/** Which of the sorted names to give. */
export interface TableNamesOptions {
  /** Gives only the names that sort after this one. */
  startAfter?: string;
  /** The most names to give. */
  limit?: number;
}

/** `pageToken` is that of the page before. */
export interface ListTablesOptions {
  /** Continues the listing from where the page with this token ended. */
  pageToken?: string;
  /** The most names to give. */
  limit?: number;
}

/** `pageToken` is that of the page before. */
export type ListNamespacesOptions = ListTablesOptions;

/** The last page has no token. */
export interface ListTablesResponse {
  /** The names of the tables on this page. */
  tables: string[];
  /** Pass this to get the next page. */
  pageToken?: string;
}

/** The last page has no token. */
export interface ListNamespacesResponse {
  /** The names of the namespaces on this page. */
  namespaces: string[];
  /** Pass this to get the next page. */
  pageToken?: string;
}

/** `overwrite` replaces only a namespace that is empty. */
export interface CreateNamespaceOptions {
  /** What to do if the namespace exists: fail (`create`), keep it (`exist_ok`) or replace it (`overwrite`). */
  mode?: 'create' | 'exist_ok' | 'overwrite';
  /** Keys and values to keep with the namespace. */
  properties?: Record<string, string>;
}

/** `skip` passes over a missing namespace, and `cascade` first drops all that is in it. */
export interface DropNamespaceOptions {
  /** Whether a missing namespace is passed over (`skip`) or is an error (`fail`). */
  mode?: 'skip' | 'fail';
  /** Whether a namespace that holds something is refused (`restrict`) or emptied (`cascade`). */
  behavior?: 'restrict' | 'cascade';
}

/** By default a table stays in its namespace. */
export interface RenameTableOptions {
  /** The namespace that the table is in. */
  namespacePath?: string[];
  /** The namespace to move it to. */
  newNamespacePath?: string[];
}

/** A namespace without properties has no such key. */
export interface DescribeNamespaceResponse {
  /** The properties that the catalog keeps for the namespace. */
  properties?: Record<string, string>;
}

/** Pennon gives no `transactionId`. */
export interface CreateNamespaceResponse extends DescribeNamespaceResponse {
  /** Never set by Pennon. It is here so that code written for the SDK compiles. */
  transactionId?: string;
}

/** Pennon gives neither. */
export interface DropNamespaceResponse extends DescribeNamespaceResponse {
  /** Never set by Pennon. It is here so that code written for the SDK compiles. */
  transactionId?: string[];
}
