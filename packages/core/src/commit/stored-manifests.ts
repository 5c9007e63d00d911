import { joinPath, type StoreCall, type StorePath } from '../store/object-store.js';
import {
  dropVersionHint,
  INVERTED_NAME_LENGTH,
  type ManifestDirectory,
  type ManifestEntry,
  type ManifestName,
  manifestPath,
  NEWEST_NOTE,
  noteNewest,
  parseManifestName,
  REFS_FOLDER,
  VERSIONS_FOLDER,
} from './manifest-directory.js';
import type { Naming } from './snapshot.js';
import type { UnlistedVersions } from './unlisted-versions.js';

/** Enough to get past the staged copies that other writers leave beside a manifest. */
const FIRST_PAGE = 16;
/** Listing this many costs no more than probing. */
const FEW_VERSIONS = 32;
/** Lance's vacuum goes in any order, but takes versions this young only if told to keep no history at all. */
const RECENT_MS = 1000;

/** The versions are the files in the table's `_versions` folder. */
export class StoredManifests implements ManifestDirectory {
  readonly remote: boolean;
  readonly #root: StorePath;
  readonly #folder: string;
  #recent: { readonly entry: ManifestEntry; readonly seenAt: number } | undefined;
  #unlisted: Promise<UnlistedVersions> | undefined;

  constructor(root: StorePath) {
    this.remote = root.store.remote;
    this.#root = root;
    this.#folder = joinPath(root.path, VERSIONS_FOLDER);
  }

  async latest(call?: StoreCall): Promise<ManifestEntry | undefined> {
    const { store } = this.#root;
    if (store.cannotList) return (await this.#withoutListing()).latest(call);
    const first = store.listsInOrder ? await this.#latestInOrder(call) : undefined;
    // Asked again, since that listing may have shown the store that it does not list in order after all.
    if (store.listsInOrder) return first;
    return (await this.#latestByProbing(call)) ?? this.#latestByListing(call);
  }

  async find(version: number, naming: Naming, call?: StoreCall): Promise<ManifestEntry | undefined> {
    const other = naming === 'plain' ? 'inverted' : 'plain';
    return (await this.#entry({ version, naming }, call)) ?? this.#entry({ version, naming: other }, call);
  }

  async list(call?: StoreCall): Promise<ManifestName[]> {
    if (this.#root.store.cannotList) return (await this.#withoutListing()).list(call);
    const { files } = await this.#root.store.listFolder(this.#folder, call);
    return files.flatMap((file) => parseManifestName(file) ?? []).sort((a, b) => a.version - b.version);
  }

  async publish(name: ManifestName, bytes: Uint8Array): Promise<void> {
    const { store, path } = this.#root;
    await store.put(manifestPath(path, name), bytes, { ifAbsent: true });
    // The version is committed, and a hint that is merely behind misleads nobody.
    if (!store.listsInOrder) await dropVersionHint(this.#root).catch(() => {});
  }

  async remove(names: readonly ManifestName[]): Promise<void> {
    const { store, path: root } = this.#root;
    const paths = names.map((name) => manifestPath(root, name));
    await dropVersionHint(this.#root);
    // A full disk must not keep a vacuum from making room.
    await this.#renewNote(names).catch(() => {});
    if (store.listsInOrder) return store.delete(paths);
    // One by one, so that a reader who probes meets no gap.
    for (const path of paths) await store.delete([path]);
  }

  /** A table has no note unless it has had a tag, or an older version stays behind those that are leaving. */
  async #renewNote(leaving: readonly ManifestName[]): Promise<void> {
    const { store, path } = this.#root;
    const versions = new Set(leaving.map(({ version }) => version));
    const before = leaving.filter(({ version }) => version > 1 && !versions.has(version - 1));
    const found = await Promise.all([
      store.head(joinPath(path, REFS_FOLDER, NEWEST_NOTE)),
      ...before.map(({ version, naming }) => this.#entry({ version: version - 1, naming }, undefined)),
    ]);
    const newest = found.some((each) => each !== undefined) ? await this.latest() : undefined;
    if (newest !== undefined && !versions.has(newest.version)) await noteNewest(this.#root, newest.version);
  }

  #withoutListing(): Promise<UnlistedVersions> {
    this.#unlisted ??= import('./unlisted-versions.js').then((module) => new module.UnlistedVersions(this.#root));
    return this.#unlisted;
  }

  async #latestByListing(call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    for (let gone: number | undefined; ; ) {
      const seenAt = performance.now();
      const { files } = await this.#root.store.listFolder(this.#folder, call);
      const name = newestOf(files);
      if (name === undefined || name.version === gone) return undefined;
      const entry = await this.#entry(name, call);
      this.#recent = entry && files.length > FEW_VERSIONS ? { entry, seenAt } : undefined;
      if (entry !== undefined) return entry;
      // A newer commit and a vacuum came between the two calls.
      gone = name.version;
    }
  }

  /**
   * Steps on from the version that was the newest a moment ago, which spares a busy table listing its long history.
   * That would stop short at a gap. But a vacuum goes from old to new, so only a tag or a branch leaves one.
   */
  async #latestByProbing(call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    const seenAt = performance.now();
    if (this.#recent === undefined || seenAt - this.#recent.seenAt > RECENT_MS) return undefined;
    const known = this.#recent.entry;
    let entry = known;
    for (;;) {
      const next = await this.#entry({ version: entry.version + 1, naming: entry.naming }, call);
      if (next === undefined) break;
      entry = next;
    }
    const { store, path } = this.#root;
    if ((await this.#entry(known, call))?.tag !== known.tag) return undefined;
    if ((await store.listFolder(joinPath(path, REFS_FOLDER), call)).folders.length > 0) return undefined;
    this.#recent = { entry, seenAt };
    return entry;
  }

  async #latestInOrder(call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    let newest: ManifestEntry | undefined;
    for await (const { path, size, tag } of this.#root.store.list(this.#folder, { ...call, firstPage: FIRST_PAGE })) {
      const name = parseManifestName(path.slice(this.#folder.length + 1));
      if (name === undefined) continue;
      if (name.version > (newest?.version ?? -1)) newest = { ...name, path, size, tag };
      if (name.naming === 'inverted') break;
    }
    return newest;
  }

  async #entry(name: ManifestName, call: StoreCall | undefined): Promise<ManifestEntry | undefined> {
    const path = manifestPath(this.#root.path, name);
    const info = await this.#root.store.head(path, call);
    return info && { version: name.version, naming: name.naming, path, size: info.size, tag: info.tag };
  }
}

/** Inverted names compare as text, which spares parsing thousands of them. */
function newestOf(files: readonly string[]): ManifestName | undefined {
  let inverted: string | undefined;
  let plain: ManifestName | undefined;
  for (const file of files) {
    if (file.length !== INVERTED_NAME_LENGTH) {
      const name = parseManifestName(file);
      if (name !== undefined && name.version > (plain?.version ?? -1)) plain = name;
    } else if ((inverted === undefined || file < inverted) && /^\d{20}\.manifest$/.test(file)) {
      inverted = file;
    }
  }
  const name = inverted === undefined ? undefined : parseManifestName(inverted);
  return name !== undefined && name.version > (plain?.version ?? -1) ? name : plain;
}
