// Finds a table's versions on a store that cannot list, by asking for their manifests by name.
import { isPennonError, PennonError, unsupported } from '../errors.js';
import { settleAll } from '../exec/limiter.js';
import { decodeText } from '../platform/bytes.js';
import { joinPath, type StoreCall, type StorePath } from '../store/object-store.js';
import {
  HOW_TO_NAME_NEWEST,
  type ManifestEntry,
  manifestPath,
  NEWEST_NOTE,
  REFS_FOLDER,
  VERSION_HINT,
  VERSIONS_FOLDER,
} from './manifest-directory.js';
import type { Naming } from './snapshot.js';

const PROBES_AT_ONCE = 4;
/** How far to look past a missing version, where no file names a later one. */
const WIDEST_GAP = 32;
/** No table has had this many commits. */
const MOST_VERSIONS = 2 ** 32;
/** A history takes a request for each version that the table has ever had. */
const LONGEST_HISTORY = 1000;

/**
 * Versions follow one another with no gap from the first, or from the one that `noteNewest` gave, up to the newest. So
 * the newest is the last of a row that starts at either. Lance's own hint names its last commit, and serves as well.
 */
export class UnlistedVersions {
  #newest: ManifestEntry | undefined;
  #hasLooked = false;
  /** Many hosts answer 403 for a file that they do not have. That counts as absence once another manifest was read. */
  #refusal: unknown;

  constructor(private readonly root: StorePath) {}

  async latest(call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    const { version, naming } = this.#newest ?? { version: 1, naming: 'inverted' };
    const [hinted, noted, known, next] = await Promise.all([
      this.#versionIn(joinPath(VERSIONS_FOLDER, VERSION_HINT), call),
      this.#versionIn(joinPath(REFS_FOLDER, NEWEST_NOTE), call),
      this.#entry(version, naming, call),
      this.#entry(version + 1, naming, call),
    ]);
    const first = Math.max(hinted, noted);
    const isStillKnown = known !== undefined && version >= first;
    const start = isStillKnown ? (next ?? known) : await this.#start(first, call);
    let newest = start === undefined || start === known ? start : await this.#lastFrom(start, call);
    const isNewSearch = !this.#hasLooked || (this.#newest !== undefined && !isStillKnown);
    if (first === 0 && isNewSearch) newest = await this.#pastGaps(newest, call);
    if (newest === undefined && this.#refusal !== undefined) throw this.#refusal;
    [this.#newest, this.#hasLooked] = [newest, true];
    return this.#newest;
  }

  /** Oldest first. */
  async list(call: StoreCall | undefined): Promise<ManifestEntry[]> {
    const newest = await this.latest(call);
    if (newest === undefined) return [];
    if (newest.version > LONGEST_HISTORY)
      throw this.#needsListing(`Finding all of more than ${LONGEST_HISTORY} versions`, 'Open a version by its number');
    return this.#entries(1, newest.version, newest.naming, call);
  }

  /** `noted` is 0 if no file names a version. */
  async #start(noted: number, call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    this.#refusal = undefined;
    const version = Math.max(1, noted);
    const entry = (await this.#entry(version, 'inverted', call)) ?? (await this.#entry(version, 'plain', call));
    if (entry !== undefined) return entry;
    // An older version may be there by its tag, and must not pass for the newest.
    if (noted > 0) throw this.#needsListing(`Version ${noted} is gone, so finding the newest`, HOW_TO_NAME_NEWEST);
    return undefined;
  }

  /** With no note, a vacuum may have taken the first versions, or those after one that another engine tagged. */
  async #pastGaps(last: ManifestEntry | undefined, call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    const found = await this.#entries((last?.version ?? 0) + 2, WIDEST_GAP, last?.naming ?? 'inverted', call);
    const beyond = found.at(-1);
    return beyond === undefined ? last : this.#pastGaps(await this.#lastFrom(beyond, call), call);
  }

  /** Those that exist among `count` versions from `first`. */
  async #entries(first: number, count: number, naming: Naming, call: StoreCall | undefined): Promise<ManifestEntry[]> {
    const found: (ManifestEntry | undefined)[] = [];
    while (found.length < count) {
      const length = Math.min(WIDEST_GAP, count - found.length);
      found.push(
        ...(await settleAll(Array.from({ length }, (_, at) => this.#entry(first + found.length + at, naming, call)))),
      );
    }
    return found.filter((entry) => entry !== undefined);
  }

  /** Takes ever longer strides until a version is missing, and then narrows down what lies between. */
  async #lastFrom(start: ManifestEntry, call: StoreCall | undefined): Promise<ManifestEntry> {
    let [found, missing] = [start, Number.POSITIVE_INFINITY];
    for (let reach = 1; missing > found.version + 1; reach *= 2 * PROBES_AT_ONCE) {
      if (found.version > MOST_VERSIONS) {
        const folder = this.root.store.uriOf(joinPath(this.root.path, VERSIONS_FOLDER));
        throw new PennonError(
          'Io',
          `The server has a file for any name in ${folder}. It must answer 404 for a missing one`,
        );
      }
      const span = Number.isFinite(missing)
        ? ((missing - found.version - 1) * PROBES_AT_ONCE) / (PROBES_AT_ONCE + 1)
        : reach;
      const strides = Array.from({ length: PROBES_AT_ONCE }, (_, at) => Math.ceil((span * (at + 1)) / PROBES_AT_ONCE));
      const versions = [...new Set(strides)].map((stride) => found.version + stride);
      const entries = await settleAll(versions.map((version) => this.#entry(version, start.naming, call)));
      const last = entries.findLastIndex((entry) => entry !== undefined);
      found = entries[last] ?? found;
      missing = versions[last + 1] ?? missing;
    }
    return found;
  }

  async #entry(version: number, naming: Naming, call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    const path = manifestPath(this.root.path, { version, naming });
    const info = await this.root.store.head(path, call).catch(this.#absentIfRefused);
    return info && { version, naming, path, size: info.size, tag: info.tag };
  }

  /** 0 if the file is missing, or names none. */
  async #versionIn(file: string, call: StoreCall | undefined): Promise<number> {
    const { store, path } = this.root;
    const found = await store.get(joinPath(path, file), call).catch(this.#absentIfRefused);
    return Number(found && /"version"\s*:\s*(\d{1,10})\b/.exec(decodeText(found.bytes.subarray(0, 256)))?.[1]) || 0;
  }

  readonly #absentIfRefused = (error: unknown): undefined => {
    // The catalog's own refusal of a redirect says nothing of the file.
    if (isPennonError(error, 'PermissionDenied') && !error.message.includes('allowed_locations')) this.#refusal = error;
    else if (!isPennonError(error, 'ObjectNotFound')) throw error;
    return undefined;
  };

  #needsListing(what: string, remedy: string): PennonError {
    const { store, path } = this.root;
    return unsupported(`${what} of ${store.uriOf(path)} needs a listing, which its store does not give. ${remedy}`);
  }
}
