import type { Case, Job } from '../../engines/case.js';
import { type Columns, idsOf } from '../../engines/engine.js';

export interface Probing {
  readonly nprobes: number;
  readonly ef?: number;
  readonly refineFactor?: number;
  readonly where?: string;
}

export interface IndexShape {
  readonly type: 'ivf_hnsw_sq' | 'ivf_rq';
  readonly numPartitions: number;
  readonly numBits?: number;
}

export type QueryJob = Job<{ readonly table: string; readonly probing: Probing }>;
export type BuildJob = Job<{ readonly index: IndexShape; readonly probing: Probing }>;

const WALK: Probing = { nprobes: 1, ef: 48 };
const SCAN: Probing = { nprobes: 20 };
/** Every engine searches the index that Lance built, with the same settings, and the answer is its recall. */
const RECALL = { needs: ['embeddings'], tolerance: 0.02 };
const BUILD = { ...RECALL, copies: 'embeddings', cold: true, rounds: 1 };

function query(title: string, table: string, probing: Probing): Case & { parameters: QueryJob['parameters'] } {
  return { ...RECALL, title: `${title}, 200 times`, parameters: { table, probing } };
}

function build(title: string, index: IndexShape, probing: Probing): Case & { parameters: BuildJob['parameters'] } {
  return { ...BUILD, title: `${title}, 40,000 x 128`, parameters: { index, probing } };
}

export const CASES = {
  hnswSqQuery: query('IVF_HNSW_SQ query', 'hnsw_sq', WALK),
  hnswSqFiltered: query('IVF_HNSW_SQ query of a quarter of the rows', 'hnsw_sq', { ...WALK, where: 'id % 4 = 0' }),
  hnswPqQuery: query('IVF_HNSW_PQ query', 'hnsw_pq', { nprobes: 1, ef: 100, refineFactor: 5 }),
  rqQuery: query('IVF_RQ query', 'rq', SCAN),
  hnswSqBuild: build('IVF_HNSW_SQ build', { type: 'ivf_hnsw_sq', numPartitions: 2 }, { ...WALK, nprobes: 2 }),
  rqBuild: build('IVF_RQ build', { type: 'ivf_rq', numPartitions: 32, numBits: 5 }, SCAN),
  manyNearest: {
    title: 'Exact 10 nearest of 40,000, for 200 vectors at once',
    needs: ['embeddings'],
    tolerance: 0.002,
  },
} satisfies Record<string, Case>;

/** The name of the queries and their true answers. */
export function truthOf({ where }: Probing): string {
  return where === undefined ? 'embeddings' : 'embeddings_filtered';
}

export function batchRecallOf(nearest: readonly number[][], found: Columns): number {
  const queries = idsOf(found, 'query_index');
  return idsOf(found).filter((id, row) => nearest[queries[row]].includes(id)).length / nearest.flat().length;
}
