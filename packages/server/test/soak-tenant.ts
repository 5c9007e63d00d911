import { isPennonError } from '@pennon/core';
import { tableFromArrays } from 'apache-arrow';
import { expect } from 'vitest';
import { valuesOf } from './support.js';

const ABSENT = -1;
const WRITES_BETWEEN_OVERWRITES = 12;

/** One tenant's load, and a model of what its table may hold. Every tenant uses the same names and keys. */
export class SoakTenant {
  acknowledged = 0;
  failures = [];
  /** For each key, the values that it may have: several after a write whose outcome is unknown. */
  private possible = new Map();
  private writes = 0;
  private lastValue = 0;

  constructor(
    private number,
    private call,
    private random,
  ) {}

  async create() {
    await this.call('createTable', { data: this.rowsOf([]) });
  }

  async step() {
    const key = Math.floor(this.random() * this.possible.size);
    const value = ++this.lastValue;
    const dice = this.random();
    if (this.writes >= WRITES_BETWEEN_OVERWRITES) await this.overwrite();
    else if (dice < 0.25 || this.possible.size === 0) await Promise.all([this.insert(value), this.insert(value)]);
    else if (dice < 0.4) {
      const upsert = { on: 'key', when_matched_update_all: true, when_not_matched_insert_all: true };
      await this.write(key, value, 'mergeInsertIntoTable', { data: this.rowsOf([[key, value]]), ...upsert });
    } else if (dice < 0.5) await this.write(key, ABSENT, 'deleteFromTable', { predicate: `key = ${key}` });
    else if (dice < 0.75) await this.attempt(() => this.verify());
    else if (dice < 0.85) await this.attempt(() => this.churn());
    else await this.attempt(() => this.list());
  }

  /** Reads the table, and holds it against the model. */
  async verify() {
    const rows = valuesOf(await this.call('queryTable', { k: 0, vector: {} }));
    const found = new Map(rows.map(({ key, value }) => [key, value]));
    expect(rows.filter(({ owner, key }) => owner !== this.number || !this.possible.has(key))).toEqual([]);
    expect(rows.length, 'a row is doubled').toBe(found.size);
    for (const [key, values] of this.possible) {
      expect(values, `key ${key} of tenant ${this.number}`).toContain(found.get(key) ?? ABSENT);
    }
    return [...found];
  }

  private insert(value) {
    const key = this.possible.size;
    this.possible.set(key, [ABSENT]);
    return this.write(key, value, 'insertIntoTable', { data: this.rowsOf([[key, value]]) });
  }

  /** A failure that says it can be retried promises that nothing was written. */
  private async write(key, value, operation, request) {
    this.writes++;
    const failure = await this.attempt(() => this.call(operation, request));
    if (failure === undefined) this.acknowledged++;
    if (!failure?.retryable) this.possible.set(key, [value, ...(failure ? this.possible.get(key) : [])]);
  }

  private async overwrite() {
    await this.attempt(async () => {
      await this.call('insertIntoTable', { data: this.rowsOf(await this.verify()), mode: 'overwrite' });
      this.acknowledged++;
      this.writes = 0;
    });
  }

  private async churn() {
    const id = [`scratch_${this.number}_${this.lastValue}`];
    await this.call('createTable', { id, data: this.rowsOf([[0, 0]]) });
    this.acknowledged++;
    expect(await this.call('countTableRows', { id })).toBe(1);
    await this.call('dropTable', { id });
  }

  private async list() {
    const { tables } = await this.call('listTables', { id: [] });
    expect(tables.filter((name) => !name.startsWith(`scratch_${this.number}_`))).toEqual(['t']);
  }

  private async attempt(work) {
    try {
      await work();
    } catch (error) {
      if (
        !isPennonError(
          error,
          'ServiceUnavailable',
          'Throttling',
          'CommitOutcomeUnknown',
          'ConcurrentModification',
          'Internal',
        )
      ) {
        throw error;
      }
      expect(error.message).not.toMatch(/secret|tenant_\d|s3:/);
      this.failures.push(error.code);
      return error;
    }
  }

  private rowsOf(pairs) {
    const column = (pick) => Int32Array.from(pairs, pick);
    return tableFromArrays({
      owner: column(() => this.number),
      key: column(([key]) => key),
      value: column(([, value]) => value),
    });
  }
}
