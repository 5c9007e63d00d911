// Reads the rows of an earlier version as the columns that the table has at the end of the range.
import type { Data } from 'apache-arrow';
import { conformBatch } from '../../arrow/cast.js';
import { type ColumnBatch, nullData } from '../../arrow/data.js';
import type { Snapshot } from '../../commit/snapshot.js';
import type { VersionLog } from '../../commit/version-log.js';
import { inContext } from '../../errors.js';
import type { Abortable } from '../../exec/call.js';
import { flattenFields, type LanceField, type LanceSchema } from '../../file/schema.js';
import { type Column, columnsOf, project } from '../../read/columns.js';
import { earlierMember, withMembersOf } from './members.js';
import { stepsIn, type VersionRange } from './range.js';

/** For each column that `version` has, the name that it had in the version before, if it was there. */
interface Renaming {
  readonly version: number;
  readonly names: ReadonlyMap<string, string | undefined>;
  /** False for an overwrite, which gives the ids out anew. */
  readonly keepsIds: boolean;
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
    const renamings = await this.#renamingsSince(snapshot);
    const keepsIds = renamings.every((renaming) => renaming.keepsIds);
    const sources = wanted.map((column) =>
      snapshot.schema === this.last.schema ? column : sourceOf(snapshot.schema, column, renamings, keepsIds),
    );
    const columns = [...new Set(sources.filter((source) => source !== undefined))];
    const places = sources.map((source) => (source === undefined ? -1 : columns.indexOf(source)));
    const asWanted = (batch: ColumnBatch, column: Column, at: number): Data => {
      const [{ field }, source] = [column, sources[at]];
      if (source === undefined) return nullData(field.type, batch.length);
      let data = batch.columns[places[at]];
      if (source === column || source.system !== undefined || column.system !== undefined) return data;
      if (renamings.length > 0) data = withMembersOf(column.leaf, source.leaf, data, keepsIds);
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

  async #renamingsSince({ schema, version }: Snapshot): Promise<Renaming[]> {
    if (haveSameColumns(schema, this.last.schema)) return [];
    this.#renamings ??= this.#readRenamings();
    return (await this.#renamings).filter((renaming) => renaming.version > version);
  }

  /** Newest first. An id is reused once its column is gone, so it can be followed only from one version to the next. */
  async #readRenamings(): Promise<Renaming[]> {
    const renamings: Renaming[] = [];
    for await (const step of stepsIn(this.#log, this.#range, this.#call)) {
      const { before, after } = step;
      if (haveSameColumns(before.schema, after.schema)) continue;
      const keepsIds = step.transaction?.operation?.$case !== 'overwrite';
      const names = new Map(
        after.schema.fields.map((field) => [field.name, earlierName(field, before.schema, keepsIds)]),
      );
      renamings.unshift({ version: after.version, names, keepsIds });
    }
    return renamings;
  }
}

function sourceOf(
  schema: LanceSchema,
  column: Column,
  renamings: readonly Renaming[],
  keepsIds: boolean,
): Column | undefined {
  const known = columnsOf(schema).columns;
  if (column.system !== undefined) return known.find(({ system }) => system === column.system);
  let name: string | undefined = column.root.name;
  for (const { names } of renamings) if (name !== undefined) name = names.get(name);
  const root = schema.fields.find((field) => field.name === name);
  if (root === undefined || column.path.length === 0) return root && known[schema.fields.indexOf(root)];
  const steps = [root];
  let inLast = column.root;
  for (const index of column.path) {
    inLast = inLast.children[index];
    const member = earlierMember(steps[steps.length - 1], inLast, keepsIds);
    if (member === undefined) return undefined;
    steps.push(member);
  }
  return project(schema, [steps.map((step) => `\`${step.name.replaceAll('`', '``')}\``).join('.')]).columns[0];
}

function earlierName(field: LanceField, { fields }: LanceSchema, keepsIds: boolean): string | undefined {
  const same = fields.find(({ id, logicalType }) => keepsIds && id === field.id && logicalType === field.logicalType);
  return (same ?? fields.find(({ name }) => name === field.name))?.name;
}

const signatures = new WeakMap<LanceSchema, string>();

function haveSameColumns(a: LanceSchema, b: LanceSchema): boolean {
  const [first, second] = [a, b].map((schema) => {
    const signature =
      signatures.get(schema) ?? JSON.stringify(flattenFields(schema.fields).map(({ id, name }) => [id, name]));
    signatures.set(schema, signature);
    return signature;
  });
  return first === second;
}
