/** Half-open: bytes of an object, or rows of a file. */
export interface Range {
  /** The offset of the first byte. */
  readonly start: number;
  /** The offset after the last byte. */
  readonly end: number;
}

/** What a store knows of an object without reading it. */
export interface ObjectInfo {
  /** The path within the store. */
  readonly path: string;
  /** Its length in bytes. */
  readonly size: number;
  /** When it was last written, in milliseconds since 1970. */
  readonly modifiedMs: number;
  /** Differs whenever the object at this path is another one: the ETag, or else made of size, time and inode. */
  readonly tag: string;
}

/** What every call to a store takes. */
export interface StoreCall {
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

/** Streams one new object. Nothing may refer to the object before `finish` resolves. */
export interface ObjectWriter {
  /**
   * Appends `parts`, waiting while too much is in flight. The caller must not change them afterwards. A store may call
   * `onSpent` once it will never read them again, so that their memory is freed sooner.
   */
  write(parts: readonly Uint8Array[], onSpent?: () => void): Promise<void>;
  /** Resolves once the object is whole and durable. */
  finish(): Promise<void>;
  /** Removes whatever was sent. Never throws, and may follow a failed `write` or `finish`. */
  abort(): Promise<void>;
}

/** An object that is a file of this machine, held open so that any thread of the process can read it. */
export interface LentFile {
  /** The descriptor of the open file. */
  readonly descriptor: number;
  /** Its length in bytes. */
  readonly size: number;
  /** Gives the file back. The descriptor must not be used after that. */
  release(): void;
}

/**
 * One bucket, file system or cluster. Paths are literal text joined by `/`, with no slash at either end.
 * Every failure is a `PennonError`, and only true absence is ever reported as absence.
 */
export interface ObjectStore {
  /** Whether requests are costly, so that fewer and larger ones win. */
  readonly remote: boolean;
  /** Whether `listFolder` gives names in byte order, and so honours `limit`. */
  readonly listsInOrder: boolean;
  /** Whether a task on another machine can reach it. That has neither this process's memory nor the user's own stores. */
  readonly shared?: boolean;
  /** Set where listing throws, as on a web server. A table's versions are then looked for by name. */
  readonly cannotList?: boolean;

  /** A URI, or a local path, that resolves to `path` again. It holds no credentials: fit for messages and cache keys. */
  uriOf(path: string): string;
  /** An object's size and time, or `undefined` if it is missing. */
  head(path: string, call?: StoreCall): Promise<ObjectInfo | undefined>;
  /** The whole object, in one request. Throws `ObjectNotFound`. */
  get(path: string, call?: StoreCall): Promise<{ bytes: Uint8Array; info: ObjectInfo }>;
  /**
   * One result for each range, in their order; nearby ranges share a request. Only for objects that never change.
   * A result's `byteOffset` equals its range's `start` modulo 8, so what is aligned in the file can be viewed in place.
   * The caller owns the memory. Throws `ObjectNotFound`, or `CorruptData` for a range past the end.
   */
  getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]>;
  /**
   * Publishes the object whole or not at all. With `ifAbsent`, exactly one of any racing callers wins and the others get
   * `ObjectAlreadyExists`. A retried request can meet its own first attempt, so after any error the object may be ours.
   */
  put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean }): Promise<void>;
  /** Begins an object that is written piece by piece, and appears only once it is finished. */
  createWriter(path: string, call?: StoreCall): Promise<ObjectWriter>;
  /** Every object under `folder`, at any depth. A missing folder is empty. `firstPage` is for callers who stop early. */
  list(folder: string, call?: StoreCall & { firstPage?: number }): AsyncIterable<ObjectInfo>;
  /** The names directly in `folder`. A missing folder is empty. */
  listFolder(folder: string, call?: StoreCall & { limit?: number }): Promise<{ files: string[]; folders: string[] }>;
  /** A missing object is no error. */
  delete(paths: readonly string[], call?: StoreCall): Promise<void>;
  /** Deletes `folder` and all under it, and nothing that only shares its prefix. */
  deleteFolder(folder: string, call?: StoreCall): Promise<void>;
  /** Where the store can: moves a folder in one step. `to` must not exist. */
  moveFolder?(from: string, to: string): Promise<void>;
  /** Where the store can: copies an object within itself. False if it cannot copy this one. */
  copy?(from: ObjectInfo, to: string, call?: StoreCall): Promise<boolean>;
  /** Where the store has symbolic links: whether `path` is one. `delete` removes the link alone. */
  isLink?(path: string): boolean;
  /** Where objects are files of this machine: opens one that never changes, for workers to read. Throws `ObjectNotFound`. */
  lend?(path: string): LentFile;
  /** Releases the store's connections and open files. */
  close(): Promise<void>;
}

/** A place in a store. */
export interface StorePath {
  /** The store that holds it. */
  readonly store: ObjectStore;
  /** The path within the store. */
  readonly path: string;
}

/** Storage options that a catalog hands out for one table. They hold until `expires_at_millis`, if that is among them. */
export interface VendedStorage {
  readonly options: Readonly<Record<string, string>>;
  refresh(): Promise<Readonly<Record<string, string>>>;
}

/** Joins the parts of a path with slashes, leaving out those that are empty. */
export function joinPath(...parts: string[]): string {
  return parts.filter((part) => part !== '').join('/');
}
