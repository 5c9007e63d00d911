import { PennonError, type Table as PennonTable } from '@pennon/core';
import { invalid, notOffered, requireCount } from '../common/errors.js';
import { Handle } from './handle.js';
import type { Table } from './table.js';

/** The version that a tag names. */
export class TagContents {
  /** @internal */
  constructor(
    /** The version that the tag names. */
    readonly version: number,
    /** The size of the manifest file, in bytes. */
    readonly manifestSize: number,
  ) {}
}

/** Where a branch began. `parentBranch` is null for the main one. */
export class BranchContents {
  /** @internal */
  constructor(
    /** The branch that it began from, unless that is the main one. */
    readonly parentBranch: string | null | undefined,
    /** The version that it began from. */
    readonly parentVersion: number,
    /** The size of the manifest file, in bytes. */
    readonly manifestSize: number,
  ) {}
}

async function manifestSizeOf(table: PennonTable, branch: string | undefined, version: number): Promise<number> {
  return (await (await table.checkout({ branch: branch ?? 'main', version })).statistics()).manifestBytes;
}

/** Names for versions. `optimize` keeps a version that has one. */
export class Tags {
  readonly #table: PennonTable;

  /** @internal */
  constructor(table: PennonTable) {
    this.#table = table;
  }

  /** Every tag of the table, by name. */
  async list(): Promise<Record<string, TagContents>> {
    const tags: [string, TagContents][] = [];
    for (const { name, branch, version } of await this.#table.listTags())
      tags.push([name, new TagContents(version, await manifestSizeOf(this.#table, branch, version))]);
    return Object.fromEntries(tags);
  }

  /** The version that a tag names. */
  async getVersion(tag: string): Promise<number> {
    const found = (await this.#table.listTags()).find(({ name }) => name === tag);
    if (found === undefined) throw new PennonError('TableTagNotFound', `The tag '${tag}' does not exist`);
    return found.version;
  }

  /** Gives a version a name, which keeps it from being cleaned up. */
  async create(tag: string, version: number): Promise<void> {
    await this.#table.createTag(tag, { version: requireCount('version', version) });
  }

  /** Moves a tag to another version. */
  async update(tag: string, version: number): Promise<void> {
    await this.#table.updateTag(tag, { version: requireCount('version', version) });
  }

  /** Removes a tag. The version stays until it is cleaned up. */
  delete(tag: string): Promise<void> {
    return this.#table.deleteTag(tag);
  }
}

/** Lines of versions that share their files up to where they began, and are written apart from there. */
export class Branches {
  readonly #handle: Handle;
  readonly #tableOf: (handle: Handle) => Table;

  /** @internal */
  constructor(handle: Handle, tableOf: (handle: Handle) => Table) {
    this.#handle = handle;
    this.#tableOf = tableOf;
  }

  /** Every branch of the table, by name. */
  async list(): Promise<Record<string, BranchContents>> {
    const { newest } = this.#handle;
    const branches: [string, BranchContents][] = [];
    for (const { name, parentBranch, parentVersion } of await newest.listBranches()) {
      const size = await manifestSizeOf(newest, parentBranch, parentVersion);
      branches.push([name, new BranchContents(parentBranch ?? null, parentVersion, size)]);
    }
    return Object.fromEntries(branches);
  }

  /** By default from the newest version of the main branch. Gives the table on the new branch. */
  async create(name: string, fromRef?: string, fromVersion?: number): Promise<Table> {
    requireName(name);
    const version = fromVersion === undefined ? undefined : requireCount('fromVersion', fromVersion);
    const parent = await this.#handle.newest.checkout({ branch: fromRef ?? 'main' });
    await parent.createBranch(name, { version });
    return this.checkout(name);
  }

  /** Gives the table on that branch. This one stays where it is. */
  async checkout(name: string, version?: number): Promise<Table> {
    const { name: tableName, origin, newest } = this.#handle;
    origin.catalog.refresh();
    const table = this.#tableOf(new Handle(tableName, origin, await newest.checkout({ branch: requireName(name) })));
    if (version !== undefined) await table.checkout(version);
    return table;
  }

  /** Removes a branch, with the versions that were written to it. */
  async delete(name: string): Promise<void> {
    await this.#handle.newest.deleteBranch(requireName(name));
  }

  /** Always throws, since Pennon does not offer this call. */
  async diff(_fromBranch: string): Promise<never> {
    throw notOffered('Branch diffs, a feature of LanceDB Cloud');
  }

  /** Always throws, since Pennon does not offer this call. */
  async cherryPick(_fromBranch: string, _dryRun?: boolean): Promise<never> {
    throw notOffered('Cherry picks, a feature of LanceDB Cloud');
  }
}

function requireName(name: string): string {
  if (typeof name !== 'string' || name === '') throw invalid("A branch's name must be a non-empty string");
  return name;
}
