import {
  formatId,
  type NamespaceCall,
  namespaceNotFound,
  newFolderName,
  type ObjectId,
  PennonError,
  tableAlreadyExists,
} from '@pennon/core/adapter';
import { type Entries, folderOf } from './entries.js';
import { flatFolderOf, flatNameOf, type RootFolder } from './root-folder.js';

/**
 * Says which tables there are. Lance lists the root namespace by its `name.lance` folders, and LanceDB creates and drops
 * those without a word to `__manifest`. So such a folder is a table unless a row gives it another name or it is marked as
 * deregistered, and its own row counts only while the folder is there. Every other table is its row.
 */
export class TableFinder {
  constructor(private readonly root: RootFolder) {}

  /** The folder of the table `id`, if there is one. */
  async find(entries: Entries, id: ObjectId, call: NamespaceCall): Promise<string | undefined> {
    const entry = entries.get(id);
    const flat = flatFolderOf(id);
    if (entry?.type === 'table') {
      const folder = folderOf(entry);
      return folder === flat && (await this.root.isEmpty(folder, call)) ? undefined : folder;
    }
    if (flat === undefined || entries.isClaimed(flat)) return undefined;
    return (await this.root.stateOf(flat, call)) === 'table' ? flat : undefined;
  }

  async list(entries: Entries, id: ObjectId, call: NamespaceCall): Promise<Iterable<string>> {
    if (id.length > 0) return entries.tablesIn(id);
    const folders = new Set(await this.root.flatFolders(call));
    const names: string[] = [];
    entries.forEachUnder(id, (entry, name, deeper) => {
      if (deeper || entry.type !== 'table') return;
      const folder = folderOf(entry);
      if (folders.has(folder) || folder !== flatFolderOf([name])) names.push(name);
    });
    const unclaimed = [...folders].filter((folder) => !entries.isClaimed(folder));
    if (unclaimed.length === 0) return names;
    return new Set([...names, ...(await this.root.tablesAmong(unclaimed, call)).map(flatNameOf)]);
  }

  /** Throws unless a table may take `id`, which it shares with namespaces. */
  async checkFree(entries: Entries, id: ObjectId, call: NamespaceCall): Promise<void> {
    const parent = id.slice(0, -1);
    if (!entries.hasNamespace(parent)) throw namespaceNotFound(parent);
    const type = entries.get(id)?.type ?? 'table';
    if (type !== 'table') throw new PennonError('TableAlreadyExists', `A ${type} is already called ${formatId(id)}`);
    if ((await this.find(entries, id, call)) !== undefined) throw tableAlreadyExists(id);
  }

  /** For a new table: `name.lance` in the root namespace, unless a renamed table is still in it. */
  async chooseFolder(entries: Entries, id: ObjectId, call: NamespaceCall): Promise<string> {
    if (id.length > 1) return newFolderName(id);
    const flat = flatFolderOf(id);
    if (flat === undefined) {
      const rule = 'a table of the root namespace is a folder, so its name has no slash and at most 249 bytes';
      throw new PennonError('InvalidInput', `The name ${formatId(id)} cannot be used: ${rule}`);
    }
    const claimedByOther = entries.isClaimed(flat) && entries.get(id) === undefined;
    return claimedByOther || (await this.root.stateOf(flat, call)) === 'deregistered' ? newFolderName(id) : flat;
  }
}
