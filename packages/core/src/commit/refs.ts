import { invalidInput, PennonError } from '../errors.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import { yielderFor } from '../exec/yielding.js';
import { randomHex } from '../platform/crypto.js';
import { joinPath, type StoreCall, type StorePath } from '../store/object-store.js';
import { REFS_FOLDER } from './manifest-directory.js';
import {
  ancestryOf,
  type Branch,
  branchFrom,
  type Contents,
  createJson,
  decodeName,
  detailsOf,
  encode,
  metadataOf,
  type RefDetails,
  readJson,
  type Tag,
  tagFrom,
} from './ref-files.js';
import { checkedBranch, checkedTag } from './ref-names.js';

export type { Branch, Tag };

const SUFFIX = '.json';
const DROPPING = 'pennon.dropping';

type Kind = 'tags' | 'branches';

/** A table's tags and branches: one small JSON file each, under the root of its main branch. */
export class Refs {
  readonly #table: string;
  readonly #root: StorePath;

  constructor(table: string, root: StorePath) {
    this.#table = table;
    this.#root = root;
  }

  async tags(call?: StoreCall): Promise<Tag[]> {
    return (await this.#all('tags', call)).map(([name, contents]) => tagFrom(name, contents));
  }

  async branches(call?: StoreCall): Promise<Branch[]> {
    return (await this.#all('branches', call)).map(([name, contents]) => branchFrom(name, contents));
  }

  async tagDetails(call?: StoreCall): Promise<(Tag & RefDetails)[]> {
    return (await this.#all('tags', call)).map(([name, stored]) => ({
      ...detailsOf(stored),
      ...tagFrom(name, stored),
    }));
  }

  async branchDetails(call?: StoreCall): Promise<(Branch & RefDetails)[]> {
    const all = await this.#all('branches', call);
    return all.map(([name, stored]) => ({ ...detailsOf(stored), ...branchFrom(name, stored) }));
  }

  /** The versions of one branch that a tag names, or that another branch began from. `undefined` is the main one. */
  async versionsHeld(on: string | undefined, call?: StoreCall): Promise<Map<number, 'tagged' | 'branched'>> {
    const [tags, branches] = await Promise.all([this.tags(call), this.branches(call)]);
    const held = new Map<number, 'tagged' | 'branched'>();
    for (const { parentBranch, parentVersion } of branches)
      if (parentBranch === on) held.set(parentVersion, 'branched');
    for (const { branch, version } of tags) if (branch === on) held.set(version, 'tagged');
    return held;
  }

  async tag(name: string, call?: StoreCall): Promise<Tag> {
    return tagFrom(name, await this.#existingTag(name, call));
  }

  async requireBranch(name: string, call?: StoreCall): Promise<void> {
    if (!(DROPPING in metadataOf(await this.#existingBranch(name, call)))) return;
    const message = `Branch '${name}' of '${this.#table}' is being dropped. If that was interrupted, drop it again`;
    throw new PennonError('TableVersionNotFound', message);
  }

  async createTag({ name, version, branch }: Tag, manifestSize: number): Promise<void> {
    const now = new Date().toISOString();
    const contents = { branch: branch ?? null, version, createdAt: now, updatedAt: now, manifestSize, metadata: {} };
    if (await createJson(this.tagFile(name), contents)) return;
    throw new PennonError('TableTagAlreadyExists', `Table '${this.#table}' already has a tag '${name}'`);
  }

  async createBranch(name: string, { branch, version }: Omit<Tag, 'name'>, manifestSize: number): Promise<Branch> {
    const ancestry = branch === undefined ? [] : ancestryOf(await this.#existingBranch(branch));
    const contents = {
      parentBranch: branch ?? null,
      identifier: { version_mapping: [...ancestry, [version, randomHex(16)]] },
      parentVersion: version,
      createAt: Math.floor(Date.now() / 1000),
      manifestSize,
      metadata: {},
    };
    if (await createJson(this.#fileOf('branches', checkedBranch(name)), contents)) return branchFrom(name, contents);
    throw branchAlreadyExists(this.#table, name);
  }

  /** From then on the branch cannot be opened, tagged or branched. Gives a function that takes the mark off. */
  async markDropping(name: string): Promise<() => Promise<void>> {
    const before = await this.#existingBranch(name);
    const { store, path } = this.#fileOf('branches', name);
    await store.put(path, encode({ ...before, metadata: { ...metadataOf(before), [DROPPING]: 'true' } }));
    return () => store.put(path, encode(before));
  }

  async deleteBranch(name: string): Promise<void> {
    const { store, path } = this.#fileOf('branches', checkedBranch(name));
    await store.delete([path]);
  }

  /** Gives a function that moves the tag back. */
  async moveTag({ name, version, branch }: Tag, manifestSize: number): Promise<() => Promise<void>> {
    const before = await this.#existingTag(name);
    const { store, path } = this.tagFile(name);
    const updatedAt = new Date().toISOString();
    await store.put(path, encode({ ...before, branch: branch ?? null, version, updatedAt, manifestSize }));
    return () => store.put(path, encode(before));
  }

  async deleteTag(name: string, call?: StoreCall): Promise<void> {
    const { store, path } = this.tagFile(name);
    if ((await store.head(path, call)) === undefined) throw this.#tagNotFound(name);
    await store.delete([path], call);
  }

  tagFile(name: string): StorePath {
    return this.#fileOf('tags', checkedTag(name));
  }

  async #existingTag(name: string, call?: StoreCall): Promise<Contents> {
    const contents = await this.#read('tags', checkedTag(name), call);
    if (contents === undefined) throw this.#tagNotFound(name);
    return contents;
  }

  async #existingBranch(name: string, call?: StoreCall): Promise<Contents> {
    const contents = await this.#read('branches', checkedBranch(name), call);
    if (contents !== undefined) return contents;
    throw new PennonError('TableVersionNotFound', `Table '${this.#table}' has no branch '${name}'`);
  }

  #tagNotFound(name: string): PennonError {
    return new PennonError('TableTagNotFound', `Table '${this.#table}' has no tag '${name}'`);
  }

  /** Sorted by name, and not read yet. */
  async files(kind: Kind, call?: StoreCall): Promise<{ name: string; file: StorePath }[]> {
    const { store, path } = this.#root;
    const folder = joinPath(path, REFS_FOLDER, kind);
    const files = (await store.listFolder(folder, call)).files.filter((file) => file.endsWith(SUFFIX));
    return files.sort().map((file) => ({
      name: decodeName(file.slice(0, -SUFFIX.length)),
      file: { store, path: joinPath(folder, file) },
    }));
  }

  async #all(kind: Kind, call?: StoreCall): Promise<[string, Contents][]> {
    const files = await this.files(kind, call);
    const reading = mapInSteps(
      files,
      yielderFor(call?.signal),
      async ({ name, file }): Promise<[string, Contents][]> => {
        const contents = await readJson(file, call);
        return contents === undefined ? [] : [[name, contents]];
      },
    );
    return (await reading).flat();
  }

  #read(kind: Kind, name: string, call?: StoreCall): Promise<Contents | undefined> {
    return readJson(this.#fileOf(kind, name), call);
  }

  /** Lance escapes slashes and all that is not ASCII. */
  #fileOf(kind: Kind, name: string): StorePath {
    const { store, path } = this.#root;
    return { store, path: joinPath(path, REFS_FOLDER, kind, encodeURIComponent(name) + SUFFIX) };
  }
}

/** Lance's code for it is newer than ours. */
export function branchAlreadyExists(table: string, name: string): PennonError {
  return invalidInput(`Table '${table}' already has a branch '${name}'`);
}
