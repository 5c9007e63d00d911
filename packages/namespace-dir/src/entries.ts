import type { ObjectId } from '@pennon/core/adapter';
import { encodeObjectId } from './object-ids.js';

/** One row of `__manifest`. Tables and namespaces share one space of ids. */
export interface Entry {
  readonly id: ObjectId;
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

  constructor(
    private readonly byId = new Map<string, Entry>(),
    /** How many tables have each folder. Lance lets several share one. */
    private readonly claims = new Map<string, number>(),
  ) {}

  copy(): Entries {
    return new Entries(new Map(this.byId), new Map(this.claims));
  }

  values(): IterableIterator<Entry> {
    return this.byId.values();
  }

  get(id: ObjectId): Entry | undefined {
    return this.byId.get(encodeObjectId(id, true));
  }

  set(entry: Entry): void {
    this.delete(entry.id);
    this.byId.set(encodeObjectId(entry.id, true), entry);
    this.countClaim(entry, 1);
  }

  delete(id: ObjectId): void {
    const entry = this.get(id);
    if (entry === undefined) return;
    this.byId.delete(encodeObjectId(id, true));
    this.countClaim(entry, -1);
  }

  /** Everything below `id`, at any depth. */
  under(id: ObjectId): Entry[] {
    return [...this.values()].filter(
      (entry) => entry.id.length > id.length && id.every((name, level) => entry.id[level] === name),
    );
  }

  /** Lance can put a table in a namespace that it never created. That one counts too, or the table would be lost. */
  hasNamespace(id: ObjectId): boolean {
    return id.length === 0 || this.get(id)?.type === 'namespace' || this.under(id).length > 0;
  }

  isClaimed(folder: string): boolean {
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

  private countClaim(entry: Entry, change: number): void {
    this.edits++;
    if (entry.type !== 'table') return;
    const folder = folderOf(entry);
    const count = (this.claims.get(folder) ?? 0) + change;
    if (count === 0) this.claims.delete(folder);
    else this.claims.set(folder, count);
  }
}

/** The entry's location, without the empty and `.` steps that another writer may have left in it. */
export function folderOf({ location }: Pick<Entry, 'location'>): string {
  if (location === null) return '';
  const steps = location.split('/');
  return steps.length === 1 && location !== '.'
    ? location
    : steps.filter((step) => step !== '' && step !== '.').join('/');
}
