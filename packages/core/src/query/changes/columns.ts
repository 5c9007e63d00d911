// Reads the rows of an earlier version as the columns that the table has at the end of the range.
import { conformBatch } from '../../arrow/cast.js';
import { type ColumnBatch, nullData } from '../../arrow/data.js';
import type { Snapshot } from '../../commit/snapshot.js';
import type { VersionLog } from '../../commit/version-log.js';
import { inContext } from '../../errors.js';
import type { Abortable } from '../../exec/call.js';
import type { LanceField, LanceSchema } from '../../file/schema.js';
import { type Column, columnsOf, project } from '../../read/columns.js';
import { stepsIn, type VersionRange } from './range.js';
import type { Step } from './types.js';

/** For each column that `version` has, the name that it had in the version before, if it was there. */
interface Renaming {
  readonly version: number;
  readonly names: ReadonlyMap<string, string | undefined>;
}

/** How to get some of the last version's columns from an earlier one. */
export interface Reading {
  /** What to read there. */
  readonly columns: readonly Column[];
  /** Those columns, which are first in `batch`, as the ones that were asked for. */
  convert(batch: ColumnBatch): ColumnBatch;
}

export class ColumnHistory {
  readonly last: Snapshot;
  readonly #log: VersionLog;
  readonly #range: VersionRange;
  readonly #call: Abortable;
  #renamings: Promise<Renaming[]> | undefined;

  constructor(log: VersionLog, range: VersionRange, last: Snapshot, call: Abortable) {
    this.last = last;
    this.#log = log;
    this.#range = range;
    this.#call = call;
  }

  /** A column that `snapshot` lacks is null, and one that had another type is cast. */
  async reading(snapshot: Snapshot, wanted: readonly Column[]): Promise<Reading> {
    const sources: (Column | undefined)[] = [];
    for (const column of wanted) sources.push(await this.#sourceOf(snapshot, column));
    const columns = [...new Set(sources.filter((source) => source !== undefined))];
    const places = sources.map((source) => (source === undefined ? -1 : columns.indexOf(source)));
    const asWanted = (batch: ColumnBatch, { field }: Column, at: number): ColumnBatch['columns'][number] => {
      const data = batch.columns[places[at]];
      if (data === undefined) return nullData(field.type, batch.length);
      if (snapshot.schema === this.last.schema) return data;
      const [from, to] = [field.clone({ type: data.type }), field.clone({ nullable: true })];
      try {
        return conformBatch({ length: batch.length, columns: [data] }, [from], [to], 0).columns[0];
      } catch (error) {
        const fault = `Version ${snapshot.version} of '${this.#log.name}' does not fit the columns of version ${this.last.version}`;
        throw inContext(`${fault}. Read the changes before and after the columns changed apart`, error);
      }
    };
    return {
      columns,
      convert: (batch) => ({ length: batch.length, columns: wanted.map((column, at) => asWanted(batch, column, at)) }),
    };
  }

  async #sourceOf({ schema, version }: Snapshot, column: Column): Promise<Column | undefined> {
    if (schema === this.last.schema) return column;
    const known = columnsOf(schema).columns;
    if (column.system !== undefined) return known.find(({ system }) => system === column.system);
    const name = await this.#nameAt(version, schema, column.root.name);
    const root = schema.fields.find((field) => field.name === name);
    if (root === undefined || column.path.length === 0) return root && known[schema.fields.indexOf(root)];
    const steps = [root];
    let inLast = column.root;
    for (const index of column.path) {
      inLast = inLast.children[index];
      const child = steps[steps.length - 1].children.find((each) => each.name === inLast.name);
      const renamed = steps[steps.length - 1].children.find(({ id }) => id === inLast.id && root.id === column.root.id);
      if ((child ?? renamed) === undefined) return undefined;
      steps.push((child ?? renamed) as LanceField);
    }
    return project(schema, [steps.map((step) => `\`${step.name.replaceAll('`', '``')}\``).join('.')]).columns[0];
  }

  async #nameAt(version: number, schema: LanceSchema, lastName: string): Promise<string | undefined> {
    if (haveSameColumns(schema, this.last.schema)) return lastName;
    this.#renamings ??= this.#readRenamings();
    let name: string | undefined = lastName;
    for (const renaming of await this.#renamings)
      if (renaming.version > version && name !== undefined) name = renaming.names.get(name);
    return name;
  }

  /** Newest first. An id is reused once its column is gone, so it can be followed only from one version to the next. */
  async #readRenamings(): Promise<Renaming[]> {
    const renamings: Renaming[] = [];
    for await (const step of stepsIn(this.#log, this.#range, this.#call)) {
      const { before, after } = step;
      if (haveSameColumns(before.schema, after.schema)) continue;
      const names = new Map(after.schema.fields.map((field) => [field.name, earlierName(field, step)]));
      renamings.unshift({ version: after.version, names });
    }
    return renamings;
  }
}

function earlierName(field: LanceField, { before, transaction }: Step): string | undefined {
  const { fields } = before.schema;
  const keepsIds = transaction?.operation?.$case !== 'overwrite';
  const same = fields.find(({ id, logicalType }) => keepsIds && id === field.id && logicalType === field.logicalType);
  return (same ?? fields.find(({ name }) => name === field.name))?.name;
}

const signatures = new WeakMap<LanceSchema, string>();

function haveSameColumns(a: LanceSchema, b: LanceSchema): boolean {
  const [first, second] = [a, b].map((schema) => {
    const signature = signatures.get(schema) ?? JSON.stringify(schema.fields.map(({ id, name }) => [id, name]));
    signatures.set(schema, signature);
    return signature;
  });
  return first === second;
}
