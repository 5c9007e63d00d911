import { type Catalog, type Identifier, PennonError, type Progress, type Size } from '@pennon/core';
import { invalidInput, parseIdentifier, refuseUnknownKeys } from '@pennon/core/adapter';
import { readOptions } from '@pennon/core/internal';
// By its entry point's name, so that the public declarations do not take in the syntax tree.
import type { EngineFactory } from '@pennon/sql/engine';
import { type EngineLimits, LIMITS, withMachineDefaults } from './duckdb/limits.js';
import { type CatalogSource, Catalogs } from './plan/names.js';
import { Settings } from './plan/settings.js';
import type { SessionState } from './plan/state.js';
import type { Engine } from './plan/types.js';
import { noRows, type SqlResult } from './result/result.js';
import { Sandbox } from './sandbox/sandbox.js';
import { TextWork } from './sandbox/text-work.js';
import { runStatement } from './statements/run.js';
import { outlineAtOnce, outlineInSteps } from './statements/script.js';
import type { Parameters } from './syntax/parameters.js';
import { renderName } from './syntax/render.js';

/** The settings and limits of a SQL session. */
export interface SqlOptions {
  /** SQL settings, such as `spark.sql.session.timeZone`. Statements can change them with SET. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
  /** Lets statements name files and folders: csv.`path`, lance.`path` and LOCATION. Default: false. */
  readonly allowPaths?: boolean;
  /** Runs the queries somewhere else than on this machine's DuckDB, where the four limits below apply. */
  readonly engine?: EngineFactory;
  /** What one query may hold. Past it, the query spills to disk what it can, or fails. Default: the catalog's limit. */
  readonly memoryLimit?: Size;
  /** Most bytes that one query has spilled at a time. Default: 90% of the free disk space. */
  readonly spillLimit?: Size;
  /** The folder in which the session makes its own for spilled data. Default: the system's. */
  readonly tempDirectory?: string;
  /** Default: one for each core. */
  readonly threads?: number;
}

/** What one statement takes beside its text. */
export interface SqlCallOptions {
  /** The values of `?` marks in order, or of `:name` marks by name. */
  readonly params?: Parameters;
  /** It also cancels the reading of the result. */
  readonly signal?: AbortSignal;
  /** Counts what has been read from tables. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears of what is worth knowing but is no part of a result. */
  readonly onNotice?: (message: string) => void;
}

/**
 * Opens a SQL session on one catalog, on several, or on named ones that open when they are first used. The first is the
 * current one. Closing the session leaves them open.
 */
export function openSql(
  catalogs: Catalog | readonly Catalog[] | ReadonlyMap<string, CatalogSource>,
  options: SqlOptions = {},
): SqlSession {
  const limits = readOptions(LIMITS, options, 'SQL option', ['conf', 'allowPaths', 'engine']);
  const named =
    catalogs instanceof Map
      ? [...catalogs]
      : [catalogs as Catalog].flat().map((catalog) => [catalog?.name, catalog] as const);
  const names = new Set(named.map(([name]) => name));
  if (names.size === 0 || names.has(undefined)) throw invalidInput('openSql needs a catalog, from openCatalog');
  if (names.size < named.length) throw invalidInput("Two catalogs have the same name. Give each its own with 'name'");
  const [idle] = Object.entries(limits).find(([, value]) => value !== undefined) ?? [];
  if (idle && options.engine)
    throw invalidInput(`'${idle}' limits the embedded engine, and cannot be given with 'engine'`);
  return new SqlSession(new Catalogs(named), options, withMachineDefaults(limits));
}

/** Holds a current namespace, temporary views, cached tables and settings. From `openSql`. */
export class SqlSession {
  readonly #state: SessionState;
  readonly #sandbox: Sandbox;
  #engine: Promise<Engine> | undefined;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(catalogs: Catalogs, { conf = {}, allowPaths, engine }: SqlOptions, limits: EngineLimits) {
    const settings = Object.entries(conf).reduce((all, [key, value]) => all.with(key, value), new Settings());
    const sandbox = new Sandbox(catalogs, limits.memoryLimit);
    const textWork = new TextWork(sandbox);
    this.#sandbox = sandbox;
    const start =
      engine ?? (async () => new (await import('./duckdb/engine.js')).DuckDbEngine(sandbox, textWork, limits));
    this.#state = {
      catalogs,
      allowPaths: allowPaths === true,
      isEmbedded: engine === undefined,
      textWork,
      initialSettings: settings,
      settings,
      place: { catalog: catalogs.names[0], namespace: [] },
      views: new Map(),
      variables: new Map(),
      routines: new Map(),
      cached: new Set(),
      engine: async () => {
        this.#checkOpen();
        this.#engine ??= (async () => start())().catch((error: unknown) => {
          this.#engine = undefined;
          throw error;
        });
        return this.#engine;
      },
      release: async (key) => (await this.#engine)?.release(key),
    };
  }

  /** Runs one statement, or several with semicolons between them, and gives the result of the last. */
  async sql(text: string, options: SqlCallOptions = {}): Promise<SqlResult> {
    let last = noRows();
    for await (const { result, isLast } of this.#run(text, options)) {
      last = result;
      // An earlier query still runs, since its failure must stop the script.
      if (!isLast) for await (const _ of result);
    }
    return last;
  }

  /** Gives the result of each statement before it runs the next. Nothing runs unless all of the text parses. */
  async *script(text: string, options: SqlCallOptions = {}): AsyncGenerator<SqlResult> {
    for await (const { result } of this.#run(text, options)) yield result;
  }

  /** Does what `CACHE TABLE` does. */
  async cacheTable(table: Identifier, options: Omit<SqlCallOptions, 'params'> = {}): Promise<void> {
    await this.sql(`CACHE TABLE ${renderName(parseIdentifier(table))}`, options);
  }

  /** Does what `UNCACHE TABLE` does. */
  async uncacheTable(table: Identifier, options: Pick<SqlCallOptions, 'signal'> = {}): Promise<void> {
    await this.sql(`UNCACHE TABLE ${renderName(parseIdentifier(table))}`, options);
  }

  /** Changes a setting of the session, as `SET` does. */
  setConf(key: string, value: string | number | boolean): void {
    this.#state.settings = this.#state.settings.with(key, value);
  }

  /** The value that a setting has in the session. */
  getConf(key: string): string {
    return this.#state.settings.get(key);
  }

  /** Cancels the queries that are running, and frees the caches. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      await this.#sandbox.close();
      await this.#state.catalogs.close();
      await (await this.#engine?.catch(() => undefined))?.close();
    })();
    return this.#closing;
  }

  async *#run(sql: string, options: SqlCallOptions): AsyncGenerator<{ result: SqlResult; isLast: boolean }> {
    refuseUnknownKeys(options, ['params', 'signal', 'onProgress', 'onNotice'], 'sql option');
    if (typeof sql !== 'string') throw invalidInput(`SQL must be a string, not ${typeof sql}`);
    const { params, ...call } = options;
    const { textWork } = this.#state;
    // A short script starts before the caller goes on, perhaps to change its parameters or the settings.
    const script = outlineAtOnce(sql, params) ?? (await outlineInSteps(sql, params, textWork, call.signal));
    const { rest } = script;
    for (let [run, { text, statements }] = [0, script]; ; run++) {
      for (const statement of statements) {
        this.#checkOpen();
        const result = await runStatement(statement, text, this.#state, { ...call, settings: this.#state.settings });
        const isLast = run === rest.length && statement === statements.at(-1);
        yield { result, isLast };
        if (isLast) return;
        await textWork.yielder(call.signal).step();
      }
      if (run === rest.length) return;
      ({ text, statements } = await outlineInSteps(
        script.text.slice(rest[run], rest[run + 1]),
        [],
        textWork,
        call.signal,
      ));
    }
  }

  #checkOpen(): void {
    if (this.#closing) throw new PennonError('Closed', 'The SQL session is closed');
  }
}
