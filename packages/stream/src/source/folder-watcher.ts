import type { StorePath } from '@pennon/core/adapter';
import { refuseTableFile } from '@pennon/files';
import type { FeedContext } from './source.js';

export interface FileEntry {
  /** Within the folder. */
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
  /** Tells whether it is still the file that was listed. Its time cannot: some stores round it only in a HEAD. */
  readonly tag: string;
  /** Why the file went to the dead-letter table. */
  readonly error?: string;
}

interface Seen {
  readonly size: number;
  readonly modifiedMs: number;
  /** Whether any of its rows were taken. */
  readonly ingested: boolean;
}

/** Hidden files and folders (but not `_day=3/`), and the names under which browsers, editors and copy tools write. */
const IGNORED =
  /(?:^|\/)(?:\.|_[^/=]*(?:\/|$)|_[^/]*$|~\$)|(?:\.(?:tmp|temp|part|partial|filepart|crdownload|swp)|~|\/)$/i;

/** Knows which files of a folder are new, and which of those are no longer being written. */
export class FolderWatcher {
  /** Files that are new but have not settled, with the time at which each was first seen as it is. */
  unsettled = new Map<string, FileEntry & { readonly since: number }>();
  private readonly seen = new Map<string, Seen>();
  private listed = false;
  /** For a bounded run, the new files of the first listing. */
  private wanted: Set<string> | undefined;

  constructor(
    private readonly folder: StorePath,
    private readonly settleMs: number,
    private readonly context: FeedContext,
  ) {}

  remember({ path, size, modifiedMs, error }: FileEntry): void {
    this.seen.set(path, { size, modifiedMs, ingested: error === undefined || this.wasIngested(path) });
  }

  wasIngested(path: string): boolean {
    return this.seen.get(path)?.ingested ?? false;
  }

  /** A file whose rows were taken comes up again only if its size changed. A rejected one does on any change. */
  isNew({ path, size, modifiedMs }: FileEntry): boolean {
    const seen = this.seen.get(path);
    if (seen === undefined) return size > 0;
    return size !== seen.size || (!seen.ingested && modifiedMs !== seen.modifiedMs);
  }

  /** The new files that have settled, oldest first. */
  async list(): Promise<FileEntry[]> {
    const { store, path: root } = this.folder;
    const { signal, emit, bounded } = this.context;
    const found: FileEntry[] = [];
    let empty = true;
    for await (const { path, size, modifiedMs, tag } of store.list(root, { signal })) {
      const file = { path: root === '' ? path : path.slice(root.length + 1), size, modifiedMs, tag };
      refuseTableFile(store.uriOf(root), file.path);
      if (IGNORED.test(file.path)) continue;
      empty = false;
      if (!this.isNew(file)) this.noteTouch(file);
      else if (this.wanted?.has(file.path) ?? true) found.push(file);
    }
    if (empty && !this.listed) emit({ type: 'warning', message: `${store.uriOf(root)} holds no files yet` });
    this.listed = true;
    if (bounded) this.wanted ??= new Set(found.map(({ path }) => path));
    return this.settled(found).sort((a, b) => a.modifiedMs - b.modifiedMs || (a.path < b.path ? -1 : 1));
  }

  /** The store's clock may be ahead of ours, so a file also settles by being seen unchanged for long enough. */
  private settled(files: readonly FileEntry[]): FileEntry[] {
    const [before, now] = [this.unsettled, Date.now()];
    this.unsettled = new Map();
    return files.filter((file) => {
      const earlier = before.get(file.path);
      const since = earlier?.tag === file.tag ? earlier.since : now;
      if (now - Math.min(since, file.modifiedMs) >= this.settleMs) return true;
      this.unsettled.set(file.path, { ...file, since });
      return false;
    });
  }

  private noteTouch(file: FileEntry): void {
    const seen = this.seen.get(file.path);
    if (seen === undefined || seen.modifiedMs === file.modifiedMs) return;
    this.remember(file);
    const message = `${file.path} has a new time but its old size, so it is not read again. If it is new, rename it`;
    this.context.emit({ type: 'warning', message });
  }
}
