import { type Catalog, openCatalog, type Table } from '@pennon/core';
import { invalidInput, parseIdentifier } from '@pennon/core/adapter';
import { readSqlSettings } from '@pennon/core/internal';
import { catalogsOf } from './catalog-flags.js';
import type { GlobalFlags, Pairs, VersionFlags } from './flags.js';
import { runningCommand } from './running-command.js';
import { inUsersWords } from './wording.js';

/** A table or namespace as the command line names it. */
export interface Target {
  readonly catalog: Catalog;
  /** The settings that the catalog was opened with. */
  readonly settings: Pairs;
  /** Within the catalog. Empty where there is a `path`. */
  readonly id: readonly string[];
  readonly path?: string;
}

/** As the catalog's calls take a table that may be too damaged to open. */
export function nameOrPath({ id, path }: Target): readonly string[] | { path: string } {
  return path === undefined ? id : { path };
}

export async function runSession(
  flags: GlobalFlags,
  signal: AbortSignal,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  runningCommand.reword = inUsersWords;
  const { catalogs, conf } = await catalogsOf(flags);
  const session = new Session(catalogs, { ...flags, conf }, signal);
  try {
    await work(session);
  } finally {
    await session.close();
  }
}

/** The catalogs of one run. Each opens when it is first named. */
export class Session {
  private readonly opened = new Map<string, Catalog>();

  constructor(
    private readonly configured: ReadonlyMap<string, Pairs>,
    private readonly flags: GlobalFlags,
    readonly signal: AbortSignal,
  ) {}

  async table(text: string): Promise<Target> {
    const isPath = /[/\\]/.test(text.replace(/`[^`]*`/g, ''));
    return isPath ? { ...(await this.resolve([], 0)), path: text } : this.resolve(parseIdentifier(text), 1);
  }

  namespace(text: string): Promise<Target> {
    return this.resolve(parseIdentifier(text), 0);
  }

  open({ catalog, id, path }: Target, { version, tag, asOf, branch }: VersionFlags = {}): Promise<Table> {
    const options = { version, tag, asOf, branch, signal: this.signal };
    return path === undefined ? catalog.openTable(id, options) : catalog.openPath(path, options);
  }

  /** Every catalog, with the current one first, and the SQL settings of the config file and of -c. */
  async forSql(): Promise<{ catalogs: Map<string, Catalog | (() => Promise<Catalog>)>; conf: Pairs }> {
    const { config, conf = {}, catalog: current } = this.flags;
    const isSql = ([key]: [string, string]): boolean => key.startsWith('spark.sql.');
    const overrides = Object.fromEntries(Object.entries(conf).filter((pair) => !isSql(pair)));
    const names = new Set([...(current === undefined ? [] : [current]), ...this.configured.keys()]);
    const open = (name: string) => async (): Promise<Catalog> => (await this.connect(name, overrides)).catalog;
    // A mistake in its settings should not wait for the first statement that needs them.
    const first = await open([...names][0])();
    return {
      catalogs: new Map([...names].map((name, at) => [name, at === 0 ? first : open(name)])),
      conf: {
        ...(config !== undefined && (await readSqlSettings(config))),
        ...Object.fromEntries(Object.entries(conf).filter(isSql)),
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.opened.values()].map((catalog) => catalog.close()));
  }

  /** As in Spark, a first part that names a catalog picks it, provided that `leastParts` remain. */
  private async resolve(parts: readonly string[], leastParts: number): Promise<Target> {
    const names = [...this.configured.keys()];
    const prefixed = this.flags.catalog === undefined && parts.length > leastParts && names.includes(parts[0]);
    const name = prefixed ? parts[0] : (this.flags.catalog ?? names[0]);
    return { ...(await this.connect(name, this.flags.conf)), id: prefixed ? parts.slice(1) : parts };
  }

  private async connect(name: string, overrides: Pairs | undefined): Promise<Pick<Target, 'catalog' | 'settings'>> {
    const given = this.configured.get(name);
    if (!given) throw invalidInput(`There is no catalog '${name}'. Known: ${[...this.configured.keys()].join(', ')}`);
    const defaults: Pairs = this.flags.config === undefined ? { impl: 'dir' } : {};
    const settings = { ...defaults, ...given, ...overrides, name };
    const catalog = this.opened.get(name) ?? (await connect(settings));
    this.opened.set(name, catalog);
    return { catalog, settings };
  }
}

/** The bundled adapter is imported from here, since under pnpm only this package can see it. */
async function connect(settings: Pairs): Promise<Catalog> {
  return openCatalog(settings.impl === 'dir' ? { ...settings, impl: await import('@pennon/namespace-dir') } : settings);
}

/** Runs `work` with the catalogs that the flags configure, and closes them. */
export type WithSession = (work: (session: Session) => Promise<void>) => Promise<void>;
