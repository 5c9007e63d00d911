import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case, Job } from '../../engines/case.js';
import { type Columns, idsOf } from '../../engines/engine.js';

const IVF = {
  index: { numPartitions: 256, numSubVectors: 16 },
  probing: { nprobes: 20, refineFactor: 5 },
};

export type IvfJob = Job<typeof IVF>;

export const CASES = {
  nearest: { title: 'Exact 10 nearest of 1M, twice', target: 4, needs: ['vectors'], parameters: { queries: 2 } },
  ivfQuery: { title: 'IVF_PQ query, 200 times', needs: ['clustered'], tolerance: 0.02, parameters: IVF },
  ivfBuild: {
    title: 'IVF_PQ build, 250,000 x 128',
    needs: ['clustered'],
    copies: 'clustered',
    tolerance: 0.02,
    cold: true,
    rounds: 1,
    parameters: IVF,
  },
} satisfies Record<string, Case>;

interface Queries {
  readonly vectors: number[][];
  /** The ids of each vector's true 10 nearest. */
  readonly nearest: number[][];
}

export function queriesOf({ data }: Job, table: string): Queries {
  return JSON.parse(readFileSync(join(data, `${table}.json`), 'utf8')) as Queries;
}

export function recallOf({ nearest }: Queries, found: readonly Columns[]): number {
  const hits = found.flatMap((table, query) => idsOf(table).filter((id) => nearest[query].includes(id)));
  return hits.length / nearest.flat().length;
}
