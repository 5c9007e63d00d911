// What the catalogs share that keep only a table's location, as Hive and Glue do.
import { invalidInput, PennonError } from '../errors.js';
import type { TextProperties } from './namespace.js';
import { tolerating } from './namespace-errors.js';
import type { TableFolders } from './table-folders.js';

/** Whether the parameters of an entry mark a Lance table. Engines differ in the case of the mark. */
export function isLanceEntry(parameters: TextProperties | undefined): boolean {
  return parameters?.table_type?.toLowerCase() === 'lance';
}

/** Chooses the folders of namespaces and new tables. With a `root`, all of them are under it. */
export class Warehouse {
  constructor(
    private readonly root: string | undefined,
    private readonly folders: TableFolders,
  ) {}

  /** For a new namespace: the folder that the user `asked` for, or else `steps` below the root. */
  async namespaceFolder(steps: readonly string[], asked?: string): Promise<string> {
    if (asked === undefined) {
      const root = await this.normalize(this.root ?? '.');
      const names = steps.map((step) => step.replace(/^\.|[^\w.-]/gu, '_').slice(0, 200));
      return [root.replace(/\/$/, ''), ...names].join('/');
    }
    if (await this.allows(asked)) return this.normalize(asked);
    throw invalidInput(
      `A namespace's location must be under the catalog's root, ${this.root}. Without a root, it may be anywhere`,
    );
  }

  /** For a new table: an unused folder in the one that is `recorded` for its namespace, or else in `steps`. */
  async tableFolder(steps: readonly string[], recorded: string | undefined, name: string): Promise<string> {
    const folder = recorded && (await this.allows(recorded)) ? recorded : await this.namespaceFolder(steps);
    return spelledLike(folder, await this.folders.newLocation(folder, [name]));
  }

  /** `location` as it is to be recorded. Throws `TableNotFound` unless a Lance table is there. */
  async existingTable(location: string): Promise<string> {
    const normal = await this.normalize(location);
    if (await this.folders.holdsTable(normal)) return normal;
    throw new PennonError('TableNotFound', `No Lance table is at ${normal}`);
  }

  private async normalize(location: string): Promise<string> {
    return spelledLike(location, await this.folders.normalize(location));
  }

  private async allows(location: string): Promise<boolean> {
    if (this.root === undefined) return true;
    const root = await this.folders.normalize(this.root);
    const normal = await tolerating(
      ['Unsupported', 'InvalidInput', 'PermissionDenied'],
      this.folders.normalize(location),
    );
    return normal !== undefined && `${normal}/`.startsWith(root.endsWith('/') ? root : `${root}/`);
  }
}

/** Pennon reads `s3a://` as `s3://`, but most Hadoop installations know only the first. */
function spelledLike(original: string, location: string): string {
  return /^s3a:/i.test(original) ? location.replace(/^s3:/, 's3a:') : location;
}
