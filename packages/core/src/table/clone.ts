import { commitClone } from '../commit/clone.js';
import { requireWritable, tableAlreadyExists } from '../commit/commit.js';
import { checkedCommitProperties } from '../commit/commit-properties.js';
import { uriOf } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { PennonError, unsupported } from '../errors.js';
import { currentVersion, type TableContext } from '../handle/context.js';
import { checkOut, type OpenTableOptions } from '../handle/time-travel.js';
import { Table } from './table.js';

/** `version`, `tag`, `asOf` and `branch` say what to clone. Without them, it is what the source reads now. */
export interface CloneOptions extends OpenTableOptions {
  /** A table that exists is opened as it is. */
  readonly ifNotExists?: boolean;
  /** Recorded with the clone's first version. */
  readonly commitProperties?: Readonly<Record<string, string>>;
}

/** One version of a table, about to be cloned. */
export class ShallowClone {
  readonly #source: TableContext;
  readonly #version: Version;
  readonly #properties: ReadonlyMap<string, string>;

  static async of(table: TableContext, options: CloneOptions): Promise<ShallowClone> {
    const { version, tag, asOf, branch, signal, commitProperties = {} } = options;
    const properties = checkedCommitProperties(commitProperties);
    const isNamed = (version ?? tag ?? asOf ?? branch) !== undefined;
    const source = isNamed ? await checkOut(table, options) : table;
    return new ShallowClone(source, await currentVersion(source, { signal }), properties);
  }

  private constructor(source: TableContext, version: Version, properties: ReadonlyMap<string, string>) {
    requireWritable(version.snapshot);
    this.#source = source;
    this.#version = version;
    this.#properties = properties;
  }

  async writeTo(target: TableContext): Promise<Table> {
    const { log } = target;
    const { snapshot } = this.#version;
    const { root } = this.#source.log.files;
    if (target.location.manifests !== undefined)
      throw unsupported(`'${log.name}' cannot be a clone: its catalog manages versions, and numbers them from 1`);
    // The clone will read those files with its own rights, which may not reach them.
    await log.files.resolve(uriOf(root));
    const isFree = (await log.manifests.latest()) === undefined;
    if (!isFree || !(await commitClone(log, { root, snapshot }, { properties: this.#properties })))
      throw tableAlreadyExists(log.name);
    // A rival's first version may have another number, so winning ours is not enough.
    const names = await log.manifests.list();
    if (names.every(({ version }, at) => version === snapshot.version + at)) return new Table(target);
    await log.manifests.remove(names.filter(({ version }) => version === snapshot.version));
    throw new PennonError('ConcurrentModification', `Nothing was cloned: another caller is creating '${log.name}'`);
  }
}
