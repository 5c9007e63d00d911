import { createHash, randomUUID } from 'node:crypto';
import type { KernelUse } from '../../kernels/kernel.js';
import type { Settings } from '../../plan/settings.js';
import type { Input, SessionValues } from '../../plan/types.js';
import { type Node, nodesNumbered, type QueryNode } from '../../syntax/ast.js';
import { spend } from '../../syntax/effort.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Zone } from '../../values/zone.js';
import type { Typed } from './typed.js';

/** An input as plain data, with the SQL that stands for it. */
export interface TableSql extends Pick<Input, 'name' | 'fields' | 'applied'> {
  readonly sql: string;
  /** The same for all mentions of the same rows. */
  readonly identity: string;
  /** Where the query sees all the rows of a table, whose manifest has their count. */
  readonly rowCount?: number;
}

/** What the parts of one query's translation share. */
export class Translation {
  readonly zone: Zone;
  /** The one time that all of the query sees, in microseconds. */
  readonly now: bigint = BigInt(Date.now()) * 1000n;
  readonly kernels = new Map<string, KernelUse>();
  /** The user's name for each generated column. */
  readonly names = new Map<string, string>();
  /** Conditions that the scans have already applied. */
  readonly applied: ReadonlySet<Node>;
  /** Tells this query's random sequences from those of others. */
  readonly id: string = randomUUID();
  #count = 0;

  constructor(
    tree: QueryNode,
    readonly tables: readonly TableSql[],
    settings: Settings,
    readonly session: SessionValues,
  ) {
    this.zone = settings.values.timeZone;
    this.applied = nodesNumbered(
      tables.flatMap(({ applied }) => applied),
      tree,
    );
  }

  /** Every column has a name of its own in the whole query, so none is ever qualified or captured. */
  column(name: string): string {
    const id = this.unique('c');
    this.names.set(id, name);
    return id;
  }

  unique(prefix: string): string {
    spend();
    return `${prefix}${this.#count++}`;
  }

  /** A call of one of the functions in `kernels/`. */
  kernel(name: string, args: readonly Typed[], result: SqlType, safe = false): Typed {
    const use = { name, types: args.map(({ type }) => type), result, zone: this.zone.name, safe };
    const described = JSON.stringify(use);
    spend(described.length >> 6);
    const id = `spark_${name}_${createHash('sha256').update(described).digest('hex').slice(0, 16)}`;
    this.kernels.set(id, { id, ...use });
    return { sql: `${id}(${args.map(({ sql }) => sql).join(', ')})`, type: result };
  }
}
