// From what a query's methods have said to one read of Pennon's.
import type { HybridSearchOptions, QueryOptions, Scan, SearchOptions, Table, TextSearchOptions } from '@pennon/core';
import { type DataType, type Field, Type } from 'apache-arrow';
import { invalid, notOffered } from '../common/errors.js';
import { pathText } from '../common/names.js';
import { FUNCTIONS_KEY, getRegistry, parseEmbeddingMetadata } from '../embeddings/registry.js';
import type { Request } from './request.js';
import { RELEVANCE, RRFReranker } from './rerankers.js';

/** A request whose words have become a vector, or are known to be a text search, and whose `*` is spelled out. */
export interface Resolved extends Request {
  vectors?: readonly number[][];
}

export interface Plan {
  readonly read: Scan;
  /** The result's columns, where the SDK gives them otherwise than Pennon does. */
  readonly arrange?: (names: readonly string[]) => string[];
}

type Named = Pick<Field, 'name'> & {
  readonly type: Pick<DataType, 'typeId'> & { children?: Named[]; listSize?: number };
};

const ADDED_BY_SEARCH = ['_distance', '_score', RELEVANCE];

/** It changes `request`, which is the run's own copy. */
export async function resolve(table: Table, request: Request): Promise<Resolved> {
  if (request.useLsm) throw notOffered('LSM reads');
  const needsNames =
    request.columns === undefined ? request.withRowId || request.reranker : request.columns.includes('*');
  if (!(needsNames || request.vectors || request.toEmbed)) return request as Resolved;
  const { fields, metadata } = await table.schema();
  if (request.toEmbed) Object.assign(request, await embedded(request, request.toEmbed, metadata));
  if (needsNames) {
    const all = fields.map(({ name }) => name);
    request.columns = (request.columns ?? ['*']).flatMap((name) => (name === '*' ? all : [name]));
  }
  if (request.vectors === undefined) return request as Resolved;
  const vectors: number[][] = [];
  for (const vector of request.vectors) vectors.push((vector instanceof Promise ? await vector : vector) as number[]);
  request.vectors = vectors;
  request.column ??= vectorColumnOf(fields, vectors[0]?.length);
  requireLength(fields, request.column, vectors[0]?.length);
  return request as Resolved;
}

async function embedded(
  { vectors = [], column }: Request,
  { words, orText, keepsText }: NonNullable<Request['toEmbed']>,
  metadata: Map<string, string>,
): Promise<Request> {
  const entries = parseEmbeddingMetadata(metadata.get(FUNCTIONS_KEY) ?? '[]');
  const entry = entries.find(({ vectorColumn }) => vectorColumn === column) ?? entries[0];
  if (entry === undefined) {
    if (orText) return {};
    throw invalid('No embedding functions are defined in the table, so it cannot be searched by the vector of a text');
  }
  const [config] = (await getRegistry().parseFunctions(new Map([[FUNCTIONS_KEY, JSON.stringify([entry])]]))).values();
  const vector = await config.function.computeQueryEmbeddings(words);
  return {
    vectors: [vector, ...vectors],
    column: column ?? entry.vectorColumn,
    ...(!keepsText && { text: undefined }),
  };
}

function vectorLengthOf({ type }: Named): number | undefined {
  const vector = type.typeId === Type.List ? type.children?.[0].type : type;
  const item = vector?.children?.[0]?.type.typeId;
  return item === Type.Float || item === Type.Int ? vector?.listSize : undefined;
}

function pathsToVectors(fields: readonly Named[], length: number, within: readonly string[]): string[][] {
  const paths: string[][] = [];
  for (const field of fields) {
    const { name, type } = field;
    if (type.typeId === Type.Struct) paths.push(...pathsToVectors(type.children ?? [], length, [...within, name]));
    else if (vectorLengthOf(field) === length) paths.push([...within, name]);
  }
  return paths;
}

/** The one column whose vectors are as long as the query. */
function vectorColumnOf(fields: readonly Named[], length: number): string {
  const paths = pathsToVectors(fields, length, []);
  if (paths.length === 1) return paths[0].length === 1 ? paths[0][0] : pathText(paths[0]);
  if (paths.length === 0) throw invalid(`No vector column found to match with the query vector dimension: ${length}`);
  throw invalid(`More than one vector column fits the query. Choose with column(): ${paths.map(pathText).join(', ')}`);
}

function requireLength(fields: readonly Named[], column: string, length: number): void {
  const field = fields.find(({ name }) => name === column);
  const stored = (field && vectorLengthOf(field)) ?? length;
  if (stored !== length)
    throw invalid(`Invalid input, query dim(${length}) doesn't match the column ${column} vector dim(${stored})`);
}

export function isHybrid(request: Resolved): boolean {
  return request.vectors !== undefined && request.text !== undefined;
}

/** Whether Pennon can fuse the two sides itself, which spares reading the rows that lose. */
export function fusesByRank({ reranker }: Resolved): boolean {
  return reranker === undefined || reranker.rerankHybrid === RRFReranker.prototype.rerankHybrid;
}

/** Options are assigned and not spread, since spreading them would be a few percent of a small search. */
export function planOf(table: Table, request: Resolved, signal?: AbortSignal): Plan {
  const { computed, where, params, orderBy, limit, offset, vectors, text, textColumn, rowNumbers } = request;
  const addsRowId = request.withRowId && !request.columns?.includes('_rowid');
  const columns = addsRowId ? [...(request.columns ?? []), '_rowid'] : request.columns;
  const shared: QueryOptions = { columns, computed, where, params, orderBy, limit, offset, signal };
  if (vectors === undefined && text === undefined) return { read: table.scan(Object.assign(shared, { rowNumbers })) };
  if (limit === 0) throw invalid('The limit of a search must be positive');

  const isRearranged = addsRowId || isHybrid(request) || (vectors?.length ?? 0) > 1;
  const arrange =
    isRearranged || columns?.some((name) => ADDED_BY_SEARCH.includes(name)) ? arranger(request) : undefined;
  const { fastSearch, postfilter } = request;
  if (vectors === undefined) {
    const words: TextSearchOptions = Object.assign(shared, { text: text ?? '', textColumn, fastSearch, postfilter });
    return { read: table.search(words), arrange };
  }
  const { column, metric, minimumNprobes, maximumNprobes, ef, refineFactor, distanceRange, useIndex } = request;
  const vector = vectors.length === 1 ? vectors[0] : vectors;
  const nearest: SearchOptions = Object.assign(shared, {
    vector,
    column,
    metric,
    minimumNprobes,
    maximumNprobes,
    ef,
    refineFactor,
    distanceRange,
    useIndex,
    fastSearch,
    postfilter,
  });
  if (text === undefined) return { read: table.search(nearest), arrange };
  const fusion = { method: 'rrf', k: (request.reranker as RRFReranker | undefined)?.k } as const;
  const hybrid: HybridSearchOptions = Object.assign(nearest, { text, textColumn, fusion });
  return { read: table.search(hybrid), arrange };
}

function arranger(request: Resolved): Plan['arrange'] {
  const asked = request.columns ?? [];
  const hidden = isHybrid(request) && !asked.includes('_distance') ? '_distance' : undefined;
  const last = asked.length + 1;
  const rankOf = (name: string): number => {
    if (name === 'query_index') return -1;
    if (asked.includes(name)) return asked.indexOf(name);
    return name === '_rowid' ? last : name === RELEVANCE ? last + 1 : asked.length;
  };
  // A path in backticks comes back under another spelling, and then only Pennon's order is known.
  const isKnown = (names: readonly string[]): boolean => asked.every((name) => names.includes(name));
  return (names) => {
    const shown = names.filter((name) => name !== hidden);
    return isKnown(names) ? shown.sort((a, b) => rankOf(a) - rankOf(b)) : shown;
  };
}
