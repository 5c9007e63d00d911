import { Table as ArrowTable, Field, makeData, Schema, Uint64 } from 'apache-arrow';
import { batchOf } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import { inSteps } from '../common/steps.js';
import type { Table } from '../table/table.js';
import { connect } from './connect.js';
import type { Connection } from './connection.js';
import {
  byCalculation,
  byHash,
  bySizes,
  DISCARDED,
  type ShuffleOptions,
  type SplitCalculatedOptions,
  type SplitHashOptions,
  type SplitRandomOptions,
  type SplitSequentialOptions,
  type Splitter,
  shuffled,
} from './splits.js';

interface Recipe {
  readonly where?: string;
  readonly splitter?: Splitter;
  readonly splitNames?: readonly string[];
  readonly shuffle?: ShuffleOptions;
  readonly target?: { readonly connection: Connection; readonly name: string };
}

/** Describes a table of `row_id` and `split_id`, which divides and orders another's rows for training. */
export class PermutationBuilder {
  readonly #table: Table;
  readonly #recipe: Recipe;
  #isConsumed = false;

  /** @internal */
  constructor(table: Table, recipe: Recipe) {
    this.#table = table;
    this.#recipe = recipe;
  }

  /** Without this, the result is kept in memory. */
  persist(connection: Connection, tableName: string): PermutationBuilder {
    return this.#with({ target: { connection, name: tableName } });
  }

  /** Draws rows at random for splits of the given sizes. */
  splitRandom(options: SplitRandomOptions): PermutationBuilder {
    return this.#with({ splitter: bySizes(options, options), splitNames: options.splitNames });
  }

  /** Cuts the rows, in their order, into splits of the given sizes. */
  splitSequential(options: SplitSequentialOptions): PermutationBuilder {
    return this.#with({ splitter: bySizes(options), splitNames: options.splitNames });
  }

  /** Chooses each row's split by a hash of some of its columns. */
  splitHash(options: SplitHashOptions): PermutationBuilder {
    return this.#with({ splitter: byHash(options), splitNames: options.splitNames });
  }

  /** Chooses each row's split by a SQL expression. */
  splitCalculated(options: SplitCalculatedOptions): PermutationBuilder {
    return this.#with({ splitter: byCalculation(options), splitNames: options.splitNames });
  }

  /** Orders the rows of each split at random. */
  shuffle(options: ShuffleOptions): PermutationBuilder {
    return this.#with({ shuffle: options });
  }

  /** Keeps only the rows that match this SQL filter. */
  filter(filter: string): PermutationBuilder {
    return this.#with({ where: filter });
  }

  /** A builder runs once. */
  async execute(): Promise<Table> {
    if (this.#isConsumed) throw invalid('Builder already consumed');
    this.#isConsumed = true;
    const { where, splitter, splitNames, shuffle, target } = this.#recipe;
    const source = this.#table.handle.readable;
    const version = await source.version();
    const found = await source.scan({ columns: ['_rowid'], where, version }).toArrow();
    const ids: BigUint64Array = found.getChildAt(0)?.toArray();
    const splits = (await splitter?.(source, { where, version }, ids.length)) ?? new Int32Array(ids.length);

    const order = shuffle && (await shuffled(ids.length, shuffle));
    const bySplit = new Map<number, number[]>();
    await inSteps(ids.length, (at) => {
      const row = order?.[at] ?? at;
      if (!bySplit.has(splits[row])) bySplit.set(splits[row], []);
      bySplit.get(splits[row])?.push(row);
    });
    bySplit.delete(DISCARDED);
    const rows = [...bySplit].sort(([a], [b]) => a - b).flatMap(([, members]) => members);
    const values = [new BigUint64Array(rows.length), new BigUint64Array(rows.length)];
    await inSteps(rows.length, (at) => {
      values[0][at] = ids[rows[at]];
      values[1][at] = BigInt(splits[rows[at]]);
    });

    const fields = [new Field('row_id', new Uint64(), true), new Field('split_id', new Uint64())];
    const columns = fields.map((field, at) => [field, makeData({ type: field.type, data: values[at] })] as const);
    const metadata = new Map([['base_version', String(version)]]);
    if (splitNames) metadata.set('split_names', JSON.stringify(splitNames));
    const connection = target?.connection ?? (await connect('memory://'));
    const data = new ArrowTable(batchOf(columns, rows.length));
    return connection.createTable(target?.name ?? 'permutation', data, { schema: new Schema(fields, metadata) });
  }

  #with(change: Recipe): PermutationBuilder {
    return new PermutationBuilder(this.#table, { ...this.#recipe, ...change });
  }
}

/** Begins a permutation of a table's rows. */
export function permutationBuilder(table: Table): PermutationBuilder {
  return new PermutationBuilder(table, {});
}
