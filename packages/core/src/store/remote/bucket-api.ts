import type { ObjectInfo, Range, StoreCall } from '../object-store.js';

type Signal = AbortSignal | undefined;

/** The requests of a service that keeps objects under flat keys. Each retries by itself, through `Network.call`. */
export interface BucketApi {
  /** Whether the service lists keys in byte order. */
  readonly listsInOrder: boolean;
  /** Names the endpoint and the bucket, if their create-only writes are to be tried out before a commit rests on them. */
  readonly untrusted: string | undefined;
  /** An object's size and time, or `undefined` if it is missing. */
  head(path: string, signal: Signal): Promise<ObjectInfo | undefined>;
  /** The whole object, in one request. Throws `ObjectNotFound`. */
  get(path: string, signal: Signal): Promise<{ bytes: Uint8Array; info: ObjectInfo }>;
  /** Fills `target` with the range, or throws. */
  fill(path: string, range: Range, target: Uint8Array, signal: Signal): Promise<void>;
  /** In one request. */
  put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean }): Promise<void>;
  /** Fetches one page of a listing. */
  listPage(request: ListingRequest, signal: Signal): Promise<ListingPage>;
  /** A missing key is no error. The keys are not checked as paths, since a listing may hold any. */
  delete(keys: readonly string[], signal: Signal): Promise<void>;
  /** Where folders are entries of their own: removes `path` if it is an empty one. */
  removeFolder?(path: string, signal: Signal): Promise<void>;
  /** False if it cannot copy this object. */
  copy?(from: ObjectInfo, to: string, signal: Signal): Promise<boolean>;
  /** Throws if the service takes no parts of the catalog's `initial_upload_size`. */
  partRules(initialSize: number): PartRules;
  /** Takes no signal: without the answer, nobody could abort the upload. */
  beginUpload(path: string): Promise<PartUpload>;
}

/** Asks for one page of a listing. */
export interface ListingRequest {
  /** The folder that is listed. */
  readonly folder: string;
  /** The folder and a slash, or nothing for the root. */
  readonly prefix: string;
  /** With `/`, only what is directly in the folder is listed. Without, all that is under it. */
  readonly delimiter: '/' | undefined;
  /** The most entries that the page may have. */
  readonly size: number;
  /** The `next` of the page before. */
  readonly token: string | undefined;
}

/** One page of a listing. */
export interface ListingPage {
  /** With the empty keys ending in `/` that some tools leave to mark a folder. */
  readonly objects: readonly ObjectInfo[];
  /** Each ends in `/`. */
  readonly prefixes: readonly string[];
  /** The folders that are entries of their own, with no slash at the end. */
  readonly folders?: readonly string[];
  /** The token that asks for the next page. The last page has none. */
  readonly next: string | undefined;
}

/** How a service wants a large object cut. */
export interface PartRules {
  /** The most parts that one upload may have. */
  readonly maxParts: number;
  /** Each part must arrive before the next one starts. */
  readonly oneByOne?: boolean;
  /** `index` counts from 0. The last part may be smaller. */
  sizeOf(index: number): number;
}

/** The requests of one upload in parts. The object appears on `complete`. */
export interface PartUpload {
  /** Sends one part. Several may be in flight at once. */
  sendPart(index: number, bytes: Uint8Array, signal: AbortSignal, isLast: boolean): Promise<void>;
  /** Joins the parts, and so publishes the object. */
  complete(signal: AbortSignal): Promise<void>;
  /** Discards the parts that were sent. */
  abort(): Promise<void>;
}
