import type { Case } from '../engines/case.js';

/** Each is a folder here, with `cases.ts`, `pennon.ts` and `lancedb.ts`, and `test-infra/python/bench_NAME.py`. */
const FAMILIES = [
  'writes', // whole tables and small appends
  'loads', // `pennon load` of CSV, JSON Lines and Parquet
  'reads', // scans, takes and the catalog
  'filters', // filters that no index serves
  'changes', // deletes, updates, merges, scalar indices and compaction
  'scalars', // orders, and the indices of tags, substrings and zones
  'vectors', // exact search and IVF_PQ
  'graphs', // HNSW, RaBitQ and batches of searches
  'text', // full-text and hybrid search
];

export interface ListedCase extends Case {
  readonly family: string;
  readonly name: string;
  readonly target: number;
  readonly pylanceTarget: number;
}

export async function listCases(): Promise<ListedCase[]> {
  const listed: ListedCase[] = [];
  for (const family of FAMILIES) {
    const { CASES } = (await import(`./${family}/cases.js`)) as { CASES: Record<string, Case> };
    for (const [name, each] of Object.entries(CASES)) {
      listed.push({ target: 1.5, pylanceTarget: 1, ...each, family, name });
    }
  }
  return listed;
}
