// What `computed` and `orderBy` add to a plan, around any source.
import { type Field, Schema } from 'apache-arrow';
import type { Snapshot } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { inContext, invalidInput } from '../../errors.js';
import { type Column, compileFilter, type Projection, projectionOf } from '../../read/columns.js';
import { projectBeside } from '../projection.js';
import type { FoundRows, RowSource } from '../row-source.js';
import type { QueryOptions } from '../types.js';
import { sortKeysOf } from './order-by.js';
import { findOrdered } from './ordered.js';
import { SharedParameters } from './parameters.js';
import { columnsFor, computeTerms, isColumn, Names, plainTerm, type Term } from './terms.js';

export async function findShaped(
  files: TableFiles,
  snapshot: Snapshot,
  source: RowSource,
  options: QueryOptions,
): Promise<{ projection: Projection; found: FoundRows }> {
  const { where, offset, limit, signal } = options;
  const [call, yielder] = [{ work: files.work, signal }, files.work.yielder(signal)];
  const own = source.ownFields ?? [];
  const parameters = new SharedParameters(options.params, yielder);
  const names = new Names(call, snapshot.schema, own, parameters);
  const computed = await computedTermsOf(options.computed, names, own);
  const keys = await sortKeysOf(options.orderBy, names, computed, yielder);
  const filter = await compileFilter(files, snapshot.schema, {
    where,
    params: await parameters.ofFilter(where),
    signal,
  });
  const shown = shownTermsOf(snapshot, source, computed, options);
  const terms = [...shown, ...own.map(plainTerm)];
  const request = { snapshot, columns: columnsFor(terms), filter, offset, limit, signal };
  const found = keys.length === 0 ? source.find(files, request) : findOrdered(files, source, request, keys);
  const formulas = Array.from(computed.keys(), (name) => `Compute '${name}' as ${options.computed?.[name]}`);
  return {
    projection: projectionFor(snapshot, terms, options),
    found: {
      ...found,
      few: undefined,
      batches: () => computeTerms(call, terms, [...request.columns, ...own], found.batches()),
      explain: async () => [...(await found.explain()), ...formulas],
    },
  };
}

async function computedTermsOf(
  computed: QueryOptions['computed'] = {},
  names: Names,
  own: readonly Field[],
): Promise<Map<string, Term>> {
  if (Object.prototype.toString.call(computed) !== '[object Object]')
    throw invalidInput("'computed' must be an object that gives each name its SQL, such as { total: 'price * count' }");
  const terms = new Map<string, Term>();
  for (const [name, sql] of Object.entries(computed)) {
    if (name === '' || own.some((field) => field.name === name))
      throw invalidInput(`A computed column of this query cannot be called '${name}'`);
    try {
      terms.set(name, await names.expression(name, sql));
    } catch (error) {
      throw inContext(`The expression for '${name}'`, error);
    }
  }
  return terms;
}

/** A computed column stands where `columns` names it, or where the table's column of its name would. Otherwise it follows. */
function shownTermsOf(
  snapshot: Snapshot,
  { ownFields }: RowSource,
  computed: ReadonlyMap<string, Term>,
  { columns, blobs }: QueryOptions,
): Term[] {
  const isStored = (name: string): boolean => !computed.has(name);
  const asked = Array.isArray(columns) ? columns.filter(isStored) : columns;
  const stored = projectBeside(snapshot, ownFields, { columns: asked, blobs }).columns;
  let next = 0;
  const listed = (columns ?? stored.map(({ field }) => field.name))
    .filter((name) => !ownFields?.some((field) => field.name === name))
    .map((name, at) => computed.get(name) ?? plainTerm(stored[columns === undefined ? at : next++]));
  const placed = new Set(listed);
  const shown = [...listed, ...[...computed.values()].filter((term) => !placed.has(term))];
  const seen = new Set<string>();
  const repeated = shown.find(({ field }, at) => seen.add(field.name).size === at);
  if (repeated !== undefined) throw invalidInput(`Column '${repeated.field.name}' is asked for twice`);
  return shown;
}

/** Its columns are those that come as they are stored, under the names that they have in the result. */
function projectionFor({ schema }: Snapshot, terms: readonly Term[], { blobs = 'lazy' }: QueryOptions): Projection {
  const columns = terms.flatMap(({ field, inputs: [input], expression }): Column[] =>
    expression === undefined && isColumn(input) ? [{ ...input, field }] : [],
  );
  const { fields, metadata } = projectionOf(schema, columns, blobs).schema;
  const stored = new Map(fields.map((field) => [field.name, field]));
  const all = terms.map(({ field }) => stored.get(field.name) ?? field);
  return { columns, blobs, schema: new Schema(all, metadata) };
}
