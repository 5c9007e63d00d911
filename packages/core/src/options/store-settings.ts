export interface StoreSettings {
  /** The `storage.*` properties, without the prefix. */
  readonly storage: Readonly<Record<string, string>>;
  /** The `hadoop.*` properties, without the prefix. */
  readonly hadoop: Readonly<Record<string, string>>;
  readonly syncWrites: boolean;
  readonly ioThreads: number;
  readonly uploadConcurrency: number;
  readonly initialUploadSize: number;
}
