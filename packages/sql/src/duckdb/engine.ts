import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { inContext } from '@pennon/core/adapter';
import type { RecordBatch } from 'apache-arrow';
import type { Engine, EngineCall, Query } from '../plan/types.js';
import type { EngineProcess } from '../sandbox/engine-process.js';
import type { Lease } from '../sandbox/lease.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import type { TextWork } from '../sandbox/text-work.js';
import { DESCRIBE } from '../translate/task.js';
import type { SqlField } from '../types/sql-type.js';
import { Database } from './database.js';
import { Holds } from './holds.js';
import { type EngineLimits, spillAfter } from './limits.js';
import type { DatabaseSetup } from './protocol.js';
import { QueryRun } from './query-run.js';
import { translateInputOf } from './translate-input.js';

/** Translates each query to DuckDB's SQL, and streams the tables to it. */
export class DuckDbEngine implements Engine {
  readonly #folder: string;
  readonly #holds: Holds;
  readonly #setups = new WeakMap<EngineProcess, DatabaseSetup>();
  #processCount = 0;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly textWork: TextWork,
    private readonly limits: EngineLimits,
  ) {
    sandbox.warm();
    this.#folder = makeFolder(limits.tempDirectory);
    sandbox.folder = this.#folder;
    this.#holds = new Holds(sandbox, this.#folder);
  }

  async describe(query: Query, call: EngineCall): Promise<readonly SqlField[]> {
    const tables = query.inputs.map((input) => [input, input.name] as const);
    return this.textWork.run(DESCRIBE, translateInputOf(query, tables, call), query.sql.length, call.signal);
  }

  async *run(query: Query, call: EngineCall): AsyncGenerator<RecordBatch> {
    const lease = await this.sandbox.lease(call.signal);
    try {
      yield* this.#runOn(lease, call).batches(query);
    } catch (error) {
      throw lease.causeOf(error);
    } finally {
      lease.end();
    }
  }

  analyze(query: Query, extended: boolean, call: EngineCall): Promise<string> {
    return this.explain(query, extended, call, true);
  }

  async explain(query: Query, extended: boolean, call: EngineCall, runs = false): Promise<string> {
    const lease = await this.sandbox.lease(call.signal);
    try {
      return await this.#runOn(lease, call).explain(query, extended, runs);
    } catch (error) {
      throw lease.causeOf(error);
    } finally {
      lease.end();
    }
  }

  release(key: string): Promise<void> {
    return this.#holds.release(key);
  }

  /** The session has closed the sandbox by now. */
  async close(): Promise<void> {
    await removeFolder(this.#folder);
  }

  #runOn(lease: Lease, call: EngineCall): QueryRun {
    const database = new Database(lease, this.#setupOf(lease.process));
    return new QueryRun(database, this.#holds, this.textWork, call);
  }

  #setupOf(process: EngineProcess): DatabaseSetup {
    const known = this.#setups.get(process);
    if (known !== undefined) return known;
    const { limits, sandbox } = this;
    const spillFolder = join(this.#folder, `spill_${this.#processCount++}`);
    const { threads, spillLimit } = limits;
    const setup = {
      threads,
      spillLimit,
      spillAfter: spillAfter(limits, sandbox.tenant.work),
      folder: this.#folder,
      spillFolder,
    };
    this.#setups.set(process, setup);
    process.onEnd = () => removeFolder(spillFolder).catch(() => undefined);
    return setup;
  }
}

/** Only its owner can read it. */
function makeFolder(parent: string): string {
  try {
    return mkdtempSync(join(resolve(parent), 'pennon-sql-'));
  } catch (error) {
    throw inContext('tempDirectory', error, 'Io');
  }
}

function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 2 });
}
