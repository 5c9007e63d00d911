export interface StoreSettings {
  /** The `storage.*` properties, without the prefix. */
  readonly storage: Readonly<Record<string, string>>;
  /** The `hadoop.*` properties, without the prefix. */
  readonly hadoop: Readonly<Record<string, string>>;
  /** The catalog's root, if it has one. The WebHDFS address among the `hadoop.*` properties belongs to its cluster. */
  readonly root?: string;
  readonly syncWrites: boolean;
  readonly ioThreads: number;
  readonly uploadConcurrency: number;
  readonly initialUploadSize: number;
}
