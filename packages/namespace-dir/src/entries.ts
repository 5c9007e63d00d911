import type { ObjectId } from '@pennon/core/adapter';
import { DELIMITER, keyOf, nameOf } from './object-ids.js';

/** Heap that an entry takes beyond its text: its objects, and its slots in a map, a set and a list. */
const ENTRY_OVERHEAD = 340;

/** One row of `__manifest`. Tables and namespaces share one space of ids. */
export interface Entry {
  /** Its id, as `keyOf` spells it. */
  readonly key: string;
  /** `namespace` or `table`. A row of another type is kept, and holds its id. */
  readonly type: string;
  /** A table's folder, relative to the root. */
  readonly location: string | null;
  /** Properties, as JSON. */
  readonly metadata: string | null;
  /** Reserved by Lance, and only carried along. */
  readonly baseObjects: readonly (string | null)[] | null;
}

/** The rows of one version of `__manifest`. Those of a committed version are shared, so only a `copy` may be changed. */
export class Entries {
  /** How many edits this copy has had. */
  edits = 0;
  /** The folders that tables have, once asked for. */
  private claims: Set<string> | undefined;
  /** What `tablesIn` has given, by the namespace's key. */
  private readonly lists = new Map<string, readonly string[]>();

  constructor(
    private readonly byKey = new Map<string, Entry>(),
    /** Roughly how much heap the rows take. */
    public retainedBytes = 0,
  ) {}

  copy(): Entries {
    return new Entries(new Map(this.byKey), this.retainedBytes);
  }

  values(): IterableIterator<Entry> {
    return this.byKey.values();
  }

  get(id: ObjectId): Entry | undefined {
    return this.byKey.get(keyOf(id));
  }

  hasKey(key: string): boolean {
    return this.byKey.has(key);
  }

  /** Gives the entry that it replaces. */
  set(entry: Entry): Entry | undefined {
    const replaced = this.remove(entry.key);
    this.byKey.set(entry.key, entry);
    this.count(entry, 1);
    return replaced;
  }

  delete(id: ObjectId): void {
    this.remove(keyOf(id));
  }

  /** Visits everything below `id`, with its name one level down, and whether it lies deeper than that. */
  forEachUnder(id: ObjectId, visit: (entry: Entry, name: string, deeper: boolean) => void): void {
    const prefix = id.length === 0 ? '' : keyOf(id) + DELIMITER;
    for (const entry of this.byKey.values()) {
      if (!entry.key.startsWith(prefix)) continue;
      const end = entry.key.indexOf(DELIMITER, prefix.length);
      visit(entry, nameOf(entry.key.slice(prefix.length, end < 0 ? undefined : end)), end >= 0);
    }
  }

  /** The names of the tables whose rows are directly under `id`, sorted. */
  tablesIn(id: ObjectId): readonly string[] {
    const key = keyOf(id);
    let names = this.lists.get(key);
    if (names === undefined) {
      const found: string[] = [];
      this.forEachUnder(id, (entry, name, deeper) => deeper || entry.type !== 'table' || found.push(name));
      names = found.sort();
      this.lists.set(key, names);
    }
    return names;
  }

  hasAnyUnder(id: ObjectId): boolean {
    const prefix = keyOf(id) + DELIMITER;
    return [...this.byKey.keys()].some((key) => key.startsWith(prefix));
  }

  /** Lance can put a table in a namespace that it never created. That one counts too, or the table would be lost. */
  hasNamespace(id: ObjectId): boolean {
    return id.length === 0 || this.get(id)?.type === 'namespace' || this.hasAnyUnder(id);
  }

  isClaimed(folder: string): boolean {
    if (this.claims === undefined) {
      this.claims = new Set();
      for (const entry of this.byKey.values()) if (entry.type === 'table') this.claims.add(folderOf(entry));
    }
    return this.claims.has(folder);
  }

  /** A table whose folder is `folder`, lies in it, or holds it. */
  overlapping(folder: string): Entry | undefined {
    const wanted = `${folder}/`;
    return [...this.values()].find((entry) => {
      const claimed = `${folderOf(entry)}/`;
      return entry.type === 'table' && (claimed.startsWith(wanted) || wanted.startsWith(claimed));
    });
  }

  private remove(key: string): Entry | undefined {
    const entry = this.byKey.get(key);
    if (entry === undefined) return undefined;
    this.byKey.delete(key);
    this.count(entry, -1);
    return entry;
  }

  private count(entry: Entry, change: 1 | -1): void {
    this.edits++;
    if (this.lists.size > 0) this.lists.clear();
    const characters = entry.key.length + (entry.location?.length ?? 0) + (entry.metadata?.length ?? 0);
    this.retainedBytes += change * (ENTRY_OVERHEAD + 2 * characters);
    if (entry.type !== 'table') return;
    // Lance lets several tables share a folder, so after a removal the claims are found anew.
    if (change < 0) this.claims = undefined;
    else this.claims?.add(folderOf(entry));
  }
}

/** The entry's location, without the empty and `.` steps that another writer may have left in it. */
export function folderOf({ location }: Pick<Entry, 'location'>): string {
  if (location === null) return '';
  if (!location.includes('/') && location !== '.') return location;
  return location
    .split('/')
    .filter((step) => step !== '' && step !== '.')
    .join('/');
}
