import { joinPath, type StoreCall, type StorePath } from '../store/object-store.js';
import type { Naming } from './snapshot.js';

export const VERSIONS_FOLDER = '_versions';
const HIGHEST_VERSION = 2n ** 64n - 1n;
const SUFFIX = '.manifest';
const INVERTED_NAME_LENGTH = 20 + SUFFIX.length;
/** Enough to get past the staged copies that other writers leave beside a manifest. */
const FIRST_PAGE = 16;

export interface ManifestName {
  readonly version: number;
  readonly naming: Naming;
  /** Set where a catalog keeps the manifest under a name of its own choice. */
  readonly path?: string;
}

export interface ManifestEntry extends ManifestName {
  readonly path: string;
  readonly size: number;
  /** Tells this manifest from one of the same version, in a table that was dropped and made again. */
  readonly tag: string;
}

/** Which versions a table has, and the one atomic step that adds one. */
export interface ManifestDirectory {
  /** Whether a `publish` that failed may still take effect later. */
  readonly remote: boolean;
  latest(call?: StoreCall): Promise<ManifestEntry | undefined>;
  /** `naming` is the scheme to try first. */
  find(version: number, naming: Naming, call?: StoreCall): Promise<ManifestEntry | undefined>;
  /** Oldest first. */
  list(call?: StoreCall): Promise<ManifestName[]>;
  /** Throws `ObjectAlreadyExists` if the version is taken. After any error, the version may still be ours. */
  publish(name: ManifestName, bytes: Uint8Array): Promise<void>;
  remove(names: readonly ManifestName[]): Promise<void>;
}

export function manifestPath(root: string, { version, naming }: ManifestName): string {
  const stem = naming === 'plain' ? String(version) : String(HIGHEST_VERSION - BigInt(version)).padStart(20, '0');
  return joinPath(root, VERSIONS_FOLDER, stem + SUFFIX);
}

export function parseManifestName(name: string): ManifestName | undefined {
  if (!/^\d{1,20}\.manifest$/.test(name)) return undefined;
  const stem = name.slice(0, -SUFFIX.length);
  if (name.length < INVERTED_NAME_LENGTH) return { version: Number(stem), naming: 'plain' };
  return { version: Number(HIGHEST_VERSION - BigInt(stem)), naming: 'inverted' };
}

/** The versions are the files in the table's `_versions` folder. */
export class StoredManifests implements ManifestDirectory {
  readonly remote: boolean;
  readonly #root: StorePath;
  readonly #folder: string;

  constructor(root: StorePath) {
    this.remote = root.store.remote;
    this.#root = root;
    this.#folder = joinPath(root.path, VERSIONS_FOLDER);
  }

  // Probing for the next version would be cheaper, but stops short where a tag keeps an old one through a vacuum.
  async latest(call?: StoreCall): Promise<ManifestEntry | undefined> {
    if (this.#root.store.listsInOrder) return this.#latestInOrder(call);
    for (let gone: number | undefined; ; ) {
      const name = newestOf((await this.#root.store.listFolder(this.#folder, call)).files);
      if (name === undefined || name.version === gone) return undefined;
      const entry = await this.#entry(name, call);
      if (entry !== undefined) return entry;
      // A newer commit and a vacuum came between the two calls.
      gone = name.version;
    }
  }

  async find(version: number, naming: Naming, call?: StoreCall): Promise<ManifestEntry | undefined> {
    const other = naming === 'plain' ? 'inverted' : 'plain';
    return (await this.#entry({ version, naming }, call)) ?? this.#entry({ version, naming: other }, call);
  }

  async list(call?: StoreCall): Promise<ManifestName[]> {
    const { files } = await this.#root.store.listFolder(this.#folder, call);
    return files.flatMap((file) => parseManifestName(file) ?? []).sort((a, b) => a.version - b.version);
  }

  publish(name: ManifestName, bytes: Uint8Array): Promise<void> {
    return this.#root.store.put(manifestPath(this.#root.path, name), bytes, { ifAbsent: true });
  }

  remove(names: readonly ManifestName[]): Promise<void> {
    return this.#root.store.delete(names.map((name) => manifestPath(this.#root.path, name)));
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
    return info && { ...name, path, size: info.size, tag: info.tag };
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
