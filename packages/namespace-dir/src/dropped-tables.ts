// Lance and LanceDB find a table of the root namespace by its `name.lance` folder. So when a name is used again, the
// files of the table that was deregistered from it move to `_dropped/name.lance/TIME`.
import { joinPath, type NamespaceCall, runAhead, type StorePath, tolerating } from '@pennon/core/adapter';
import type { ObjectInfo } from '@pennon/core/store';
import { randomHex } from './host.js';
import { DEREGISTERED_MARKER, VERSIONS_FOLDER } from './lance-names.js';
import { bytesOf, textOf } from './text.js';

const DROPPED_FOLDER = '_dropped';
/** What the marker says once a copy is whole, so that a move that was cut short is finished and not copied again. */
const COPIED_TO = 'copied to ';
const COPIES_AT_ONCE = 8;
const CHUNK_BYTES = 8 << 20;

export class DroppedTables {
  constructor(private readonly root: StorePath) {}

  /** Empties the deregistered `folder`, whose lock the caller holds. Gives the folder that has its files now. */
  async setAside(folder: string, call: NamespaceCall): Promise<string> {
    const { store } = this.root;
    const time = new Date().toISOString().replace(/[-:.]/g, '');
    const target = `${DROPPED_FOLDER}/${folder}/${time}-${randomHex(2)}`;
    if (store.moveFolder) {
      await store.moveFolder(this.pathOf(folder), this.pathOf(target));
      await store.delete([this.pathOf(target, DEREGISTERED_MARKER)]);
      return target;
    }
    const earlier = await this.copyOf(folder);
    if (earlier === undefined) await this.copy(folder, target, call);
    await this.empty(folder);
    return earlier ?? target;
  }

  /** Where the tables that were in `folder` went, the latest first. */
  async of(folder: string, { signal }: NamespaceCall): Promise<string[]> {
    const { folders } = await this.root.store.listFolder(this.pathOf(DROPPED_FOLDER, folder), { signal });
    return folders.map((name) => `${DROPPED_FOLDER}/${folder}/${name}`).sort((a, b) => (a < b ? 1 : -1));
  }

  /** The whole copy of a folder that may be half deleted. */
  async copyOf(folder: string): Promise<string | undefined> {
    const marker = await tolerating(['ObjectNotFound'], this.root.store.get(this.pathOf(folder, DEREGISTERED_MARKER)));
    const text = textOf(marker?.bytes);
    return text.startsWith(COPIED_TO) ? text.slice(COPIED_TO.length) : undefined;
  }

  private async copy(folder: string, target: string, { signal }: NamespaceCall): Promise<void> {
    const { store } = this.root;
    const [from, to] = [this.pathOf(folder), this.pathOf(target)];
    const marker = joinPath(from, DEREGISTERED_MARKER);
    const files: ObjectInfo[] = [];
    for await (const file of store.list(from, { signal })) if (file.path !== marker) files.push(file);
    const isVersion = ({ path }: ObjectInfo): boolean => path.startsWith(`${from}/${VERSIONS_FOLDER}/`);
    try {
      // Versions go last, so that a copy is no table until its rows are there.
      for (const group of [files.filter((file) => !isVersion(file)), files.filter(isVersion)]) {
        const copyOne = (file: ObjectInfo): Promise<void> =>
          this.copyFile(file, to + file.path.slice(from.length), { signal });
        for await (const _ of runAhead(group, copyOne, (underWay) => underWay.length < COPIES_AT_ONCE));
      }
    } catch (error) {
      await store.deleteFolder(to).catch(() => {});
      throw error;
    }
    await store.put(marker, bytesOf(COPIED_TO + target));
  }

  private async copyFile(file: ObjectInfo, to: string, call: NamespaceCall): Promise<void> {
    const { store } = this.root;
    if (await store.copy?.(file, to, call)) return;
    const { path, size } = file;
    const writer = await store.createWriter(to, call);
    try {
      for (let start = 0; start < size; start += CHUNK_BYTES) {
        await writer.write(await store.getRanges(path, [{ start, end: Math.min(size, start + CHUNK_BYTES) }], call));
      }
      await writer.finish();
    } catch (error) {
      await writer.abort();
      throw error;
    }
  }

  /** The marker goes last: while it is there, no new table moves in. */
  private async empty(folder: string): Promise<void> {
    const { store } = this.root;
    const { files, folders } = await store.listFolder(this.pathOf(folder));
    for (const name of folders) await store.deleteFolder(this.pathOf(folder, name));
    await store.delete(files.filter((name) => name !== DEREGISTERED_MARKER).map((name) => this.pathOf(folder, name)));
    await store.delete([this.pathOf(folder, DEREGISTERED_MARKER)]);
  }

  private pathOf(...names: string[]): string {
    return joinPath(this.root.path, ...names);
  }
}
