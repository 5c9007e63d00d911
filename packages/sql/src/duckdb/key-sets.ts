import { addKeys, type KeySet, type KeyTest, keySetBytes, type MemoryHold, newKeySet } from '@pennon/core/internal';
import type { ColumnBatch } from '@pennon/core/internal/arrow';
import type { Input, JoinKey } from '../plan/types.js';
import { storedBatches } from './stored-batches.js';

/** The keys of all the rows of an input that matter, by column. */
type Keys = ReadonlyMap<string, KeySet>;

/** A query whose tables are all smaller has too little to gain. */
const LEAST_ROWS = 50_000;
/** A table's keys are read ahead only for one that is this many times its size. */
const LEAST_RATIO = 3;

/**
 * Lets the scan of one side of a join drop the rows that the other side has no key for. The keys come from a scan that
 * DuckDB has finished, or else from a reading of their own, where their table is much the smaller and is filtered.
 */
export class KeySets {
  readonly #inputs: ReadonlyMap<string, Input>;
  readonly #memory: MemoryHold;
  readonly #finished = new Map<string, Keys>();
  readonly #readAhead = new Map<string, Promise<Keys>>();
  readonly #isReduced = new Map<string, boolean>();

  constructor(inputs: readonly Input[], memory: MemoryHold) {
    const isWorthIt = inputs.some(({ rows = 0, hold }) => rows >= LEAST_ROWS && hold === undefined);
    this.#inputs = new Map(isWorthIt ? inputs.map((input) => [input.name, input]) : []);
    this.#memory = memory;
  }

  /** These columns of the rows that can matter to the query. */
  async *read(input: Input, columns: readonly string[], signal: AbortSignal): AsyncGenerator<ColumnBatch> {
    const tests = await this.#testsOf(input, columns, signal);
    const isReduced = tests.length > 0 || input.where !== undefined;
    const wanted = this.#askedOf(input, (target) => isReduced || (input.rows ?? 0) < (target.rows ?? 0));
    const keys = this.#newKeys(input, columns, wanted);
    yield* collecting(storedBatches(input, columns, tests, signal), columns, keys);
    this.#finished.set(input.name, keys);
  }

  async #testsOf(input: Input, columns: readonly string[], signal: AbortSignal): Promise<KeyTest[]> {
    const keys = this.#keysOf(input).filter(({ column }) => columns.includes(column));
    const sets = await Promise.all(keys.map((key) => this.#setFor(input, key, signal)));
    return keys.flatMap(({ column }, at) => (sets[at] ? [{ column: columns.indexOf(column), keys: sets[at] }] : []));
  }

  #keysOf({ name, joinKeys = [], source }: Input): readonly JoinKey[] {
    return this.#inputs.has(name) && source.kind === 'table' ? joinKeys : [];
  }

  async #setFor(target: Input, key: JoinKey, signal: AbortSignal): Promise<KeySet | undefined> {
    const known = this.#finished.get(key.source)?.get(key.sourceColumn);
    if (known !== undefined || !this.#repaysReading(target, key)) return known;
    const name = `${key.source} ${key.isOptional}`;
    const reading = this.#readAhead.get(name) ?? this.#readKeys(this.#sourceOf(key), key.isOptional, signal);
    this.#readAhead.set(name, reading);
    return (await reading).get(key.sourceColumn);
  }

  /** Each step leads to a smaller table, so this ends. */
  #repaysReading(target: Input, key: JoinKey): boolean {
    const source = this.#sourceOf(key);
    const { name, rows = Number.POSITIVE_INFINITY, hold } = source;
    if (source.source.kind !== 'table' || hold?.reason === 'cache' || rows * LEAST_RATIO >= (target.rows ?? 0))
      return false;
    if ((source.where ?? source.usedRows) !== undefined) return true;
    if (key.isOptional) return false;
    const isReduced = this.#isReduced.get(name) ?? this.#keysOf(source).some((own) => this.#repaysReading(source, own));
    this.#isReduced.set(name, isReduced);
    return isReduced;
  }

  /**
   * For an optional key, only the source's own filter may narrow it. DuckDB may yet see a row that other keys would drop,
   * and if its partners were missing, an expression could fail on that, such as a division by their count.
   */
  async #readKeys(source: Input, isOptional: boolean, signal: AbortSignal): Promise<Keys> {
    const wanted = this.#askedOf(source, () => true);
    const own = isOptional ? [] : this.#keysOf(source).map(({ column }) => column);
    const columns = [...new Set([...wanted, ...own])];
    const tests = isOptional ? [] : await this.#testsOf(source, columns, signal);
    const keys = this.#newKeys(source, columns, wanted);
    const batches = storedBatches({ ...source, where: source.where ?? source.usedRows }, columns, tests, signal);
    for await (const _ of collecting(batches, columns, keys));
    return keys;
  }

  /** The columns of `source` whose keys a scan that is still to come could use. */
  #askedOf(source: Input, isWorthIt: (target: Input) => boolean): string[] {
    const targets = [...this.#inputs.values()].filter((each) => !this.#finished.has(each.name) && isWorthIt(each));
    return targets.flatMap((target) =>
      this.#keysOf(target).flatMap((key) => (key.source === source.name ? [key.sourceColumn] : [])),
    );
  }

  /** Those that there is memory for. */
  #newKeys({ rows = 0 }: Input, columns: readonly string[], wanted: readonly string[]): Keys {
    const granted = columns.filter((column) => wanted.includes(column) && this.#memory.tryGrow(keySetBytes(rows)));
    return new Map(granted.map((column) => [column, newKeySet(rows)]));
  }

  #sourceOf({ source }: JoinKey): Input {
    return this.#inputs.get(source) as Input;
  }
}

async function* collecting(
  batches: AsyncIterable<ColumnBatch>,
  columns: readonly string[],
  keys: Keys,
): AsyncGenerator<ColumnBatch> {
  for await (const batch of batches) {
    for (const [column, set] of keys) addKeys(set, batch.columns[columns.indexOf(column)]);
    yield batch;
  }
}
