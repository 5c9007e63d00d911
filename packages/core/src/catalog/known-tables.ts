import { LRUCache } from 'lru-cache';
import { PennonError } from '../errors.js';
import type { TableContext, TableEnvironment } from '../handle/context.js';
import { formatId, type Identifier, parseIdentifier } from './identifier.js';
import type { Namespace, NamespaceCall, TableEntry } from './namespace.js';

const MOST_TABLES = 1024;

interface Lookup {
  describeTable(table: Identifier, call: NamespaceCall): Promise<TableEntry>;
  contextAt(table: Identifier, entry: TableEntry): Promise<TableContext>;
}

interface KnownTable {
  readonly entry: TableEntry;
  readonly context: TableContext;
  readonly askedAt: number;
}

/**
 * Where the names that a catalog has opened led. Within `read_consistency_interval` a name is not looked up again. After
 * it, a name that leads to the same folder gives the same context, whose log finds the newest version with less work.
 */
export class KnownTables {
  readonly #environment: TableEnvironment;
  #tables: LRUCache<string, KnownTable> | undefined;
  #timesForgotten = 0;

  constructor(environment: TableEnvironment) {
    this.#environment = environment;
  }

  /** The context of a table that was looked up within the interval. Its first change checks the name again. */
  recent(table: Identifier, lookup: Lookup): TableContext | undefined {
    const { intervalMs } = this.#environment.recentVersions;
    const known = intervalMs === 0 ? undefined : this.#tables?.get(keyOf(table));
    if (known === undefined || performance.now() - known.askedAt >= intervalMs) return undefined;
    const id = typeof table === 'string' ? table : [...table];
    let confirmed = false;
    const confirmName = async (signal: AbortSignal | undefined): Promise<void> => {
      if (!confirmed && (await this.lookUp(id, lookup, { signal })).entry.location !== known.entry.location) {
        const moved = `'${formatId(parseIdentifier(id))}' now belongs to a table in another folder`;
        throw new PennonError('InvalidTableState', `Nothing was changed: the name ${moved}. Open it again`);
      }
      confirmed = true;
    };
    return { confirmName, ...known.context };
  }

  async lookUp(table: Identifier, lookup: Lookup, call: NamespaceCall): Promise<KnownTable> {
    const [askedAt, timesForgotten] = [performance.now(), this.#timesForgotten];
    this.#tables ??= new LRUCache({ max: MOST_TABLES });
    let entry: TableEntry;
    try {
      entry = await lookup.describeTable(table, call);
    } catch (error) {
      if (this.#environment.recentVersions.intervalMs > 0) this.#tables.delete(keyOf(table));
      throw error;
    }
    const key = keyOf(table);
    const before = this.#tables.get(key);
    const isSame = before?.entry.location === entry.location && isPlain(before.entry) && isPlain(entry);
    const found = { entry, askedAt, context: isSame ? before.context : await lookup.contextAt(table, entry) };
    const isWorthKeeping = isPlain(entry) || this.#environment.recentVersions.intervalMs > 0;
    // A drop that came during the lookup may have outdated its answer.
    if (isWorthKeeping && timesForgotten === this.#timesForgotten) this.#tables.set(key, found);
    return found;
  }

  /** The next read of any table asks the backend and the store. */
  forget(): void {
    this.#timesForgotten++;
    this.#tables?.clear();
    this.#environment.recentVersions.clear();
  }

  /** The same backend, whose changes of names this catalog sees at once. One that failed may have been made. */
  watch(inner: Namespace): Namespace {
    if (this.#environment.recentVersions.intervalMs === 0) return inner;
    const forgetting =
      <Given extends unknown[], T>(change: (...given: Given) => Promise<T>) =>
      (...given: Given): Promise<T> =>
        change.apply(inner, given).finally(() => this.forget());
    const stageTable = inner.stageTable?.bind(inner);
    return {
      singleLevel: inner.singleLevel,
      listNamespaces: inner.listNamespaces.bind(inner),
      describeNamespace: inner.describeNamespace.bind(inner),
      createNamespace: inner.createNamespace.bind(inner),
      listTables: inner.listTables.bind(inner),
      describeTable: inner.describeTable.bind(inner),
      close: inner.close?.bind(inner),
      dropNamespace: forgetting(inner.dropNamespace),
      declareTable: forgetting(inner.declareTable),
      registerTable: forgetting(inner.registerTable),
      renameTable: forgetting(inner.renameTable),
      deregisterTable: forgetting(inner.deregisterTable),
      dropTable: forgetting(inner.dropTable),
      insertIntoTable: inner.insertIntoTable && forgetting(inner.insertIntoTable),
      stageTable:
        stageTable &&
        (async (id, call) => {
          const staged = await stageTable(id, call);
          return { location: staged.location, shared: staged.shared, publish: forgetting(staged.publish.bind(staged)) };
        }),
    };
  }
}

/** Text is not parsed, which would be a good part of what an open costs. No name has a control character. */
function keyOf(table: Identifier): string {
  return typeof table === 'string' ? `"${table}` : `[${parseIdentifier(table).join('\0')}`;
}

/** Vended credentials and managed versions belong to the lookup that gave them. */
function isPlain({ storageOptions, versions }: TableEntry): boolean {
  return storageOptions === undefined && versions === undefined;
}
