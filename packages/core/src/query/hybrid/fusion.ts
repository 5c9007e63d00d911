import { invalidInput } from '../../errors.js';
import type { Steps } from '../../exec/steps.js';
import type { Neighbours } from '../../indices/vector/nearest.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { isRecord } from '../../options/value-types.js';
import { requireWeight } from '../text/clauses.js';
import type { Ranking } from '../text/documents.js';
import type { Fusion } from './types.js';

const ROWS_IN_STEP = 8192;
const USUAL_VECTOR_WEIGHT = 0.7;

export type CheckedFusion = Required<Fusion>;

/** A row that one side found, or both. */
export interface Candidate {
  readonly position: number;
  distance: number | undefined;
  score: number | undefined;
  relevance: number;
}

export function checkedFusion(fusion: Fusion = { method: 'rrf' }): CheckedFusion {
  if (!isRecord(fusion) || (fusion.method !== 'rrf' && fusion.method !== 'weighted'))
    throw invalidInput("'fusion' must be an object whose 'method' is 'rrf' or 'weighted'");
  if (fusion.method === 'rrf') {
    refuseUnknownKeys(fusion, ['method', 'k'], 'rrf option');
    const { k = 60 } = fusion;
    if (!(Number.isFinite(k) && k > 0)) throw invalidInput("The 'k' of 'fusion' must be a number above 0");
    return { method: 'rrf', k };
  }
  refuseUnknownKeys(fusion, ['method', 'vectorWeight', 'textWeight'], 'weighted fusion option');
  const restOf = (weight: number): number => Math.max(0, 1 - weight);
  const given = fusion.textWeight === undefined ? undefined : requireWeight('textWeight', fusion.textWeight);
  const { vectorWeight = given === undefined ? USUAL_VECTOR_WEIGHT : restOf(given) } = fusion;
  requireWeight('vectorWeight', vectorWeight);
  return { method: 'weighted', vectorWeight, textWeight: given ?? restOf(vectorWeight) };
}

export function explainFusion(fusion: CheckedFusion): string {
  if (fusion.method === 'rrf') return `Fuse them by reciprocal rank, with k = ${fusion.k}`;
  const [vector, text] = [fusion.vectorWeight, fusion.textWeight].map((weight) => Number(weight.toPrecision(6)));
  return `Fuse them with weights of ${vector} for the vector and ${text} for the text`;
}

/** The vector's rows come first, and so win ties. */
export function* fuse(nearest: Neighbours | undefined, matches: Ranking, fusion: CheckedFusion): Steps<Candidate[]> {
  const byPosition = new Map<number, Candidate>();
  function* add(side: 'distance' | 'score', positions: Float64Array, values: Float32Array): Steps<void> {
    for (let rank = 0; rank < positions.length; rank++) {
      const position = positions[rank];
      const candidate = byPosition.get(position) ?? { position, distance: undefined, score: undefined, relevance: 0 };
      byPosition.set(position, candidate);
      candidate[side] = values[rank];
      candidate.relevance +=
        fusion.method === 'rrf'
          ? 1 / (fusion.k + rank)
          : (side === 'distance' ? fusion.vectorWeight : fusion.textWeight) * scaled(values, rank);
      if (rank % ROWS_IN_STEP === ROWS_IN_STEP - 1) yield;
    }
  }
  if (nearest !== undefined) yield* add('distance', nearest.keys, nearest.distances);
  yield* add('score', matches.positions, matches.scores);
  return [...byPosition.values()];
}

/** From 1 for the first of the values to 0 for the last. */
function scaled(values: Float32Array, rank: number): number {
  const [best, worst] = [values[0], values[values.length - 1]];
  if (values[rank] === best) return 1;
  return (values[rank] - worst) / (best - worst) || 0;
}
