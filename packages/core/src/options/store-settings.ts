/** The settings of a catalog that concern its stores. */
export interface StoreSettings {
  /** The `storage.*` properties, without the prefix. */
  readonly storage: Readonly<Record<string, string>>;
  /** The `hadoop.*` properties, without the prefix. */
  readonly hadoop: Readonly<Record<string, string>>;
  /** The catalog's root, if it has one. The WebHDFS address among the `hadoop.*` properties belongs to its cluster. */
  readonly root?: string;
  /** Whether local files are synced to disk before a commit publishes them. */
  readonly syncWrites: boolean;
  /** How many reads may be in flight at once. */
  readonly ioThreads: number;
  /** How many parts of uploads may be in flight at once. */
  readonly uploadConcurrency: number;
  /** The size of an upload's first parts, in bytes. */
  readonly initialUploadSize: number;
}
