import type { Steps } from '../../exec/steps.js';
import type { Key } from '../../indices/inverted/dictionary/layout.js';
import { idfOf, lengthFactorOf, POSTINGS_IN_STEP, SATURATION } from '../../indices/inverted/postings/postings.js';
import type { RowMask } from '../row-mask.js';
import type { Part } from './gather.js';

export interface Statistics {
  readonly lengthFactor: number;
  /** What a score approaches, the more often a document has the token. */
  readonly weights: ReadonlyMap<Key, number>;
}

/** Indexed documents count even if they are deleted. With `passing`, the others count only if they are in it. */
export function* statisticsOf(parts: readonly Part[], keys: readonly Key[], passing?: RowMask): Steps<Statistics> {
  const having = new Map(keys.map((key) => [key, 0]));
  let [documents, totalTokens] = [0, 0];
  for (const part of parts) {
    const counted = passing && part.unindexed && (yield* countPassing(part, part.unindexed, passing));
    documents += (counted ?? part).documents;
    totalTokens += (counted ?? part).totalTokens;
    for (const [key, sum] of having) {
      const found = part.postings.get(key)?.documents;
      if (found === undefined) continue;
      having.set(key, sum + (counted ? found.reduce((count, each) => count + counted.passes[each], 0) : found.length));
      if (counted) yield;
    }
    if (having.size > 256) yield;
  }
  const weights = new Map(Array.from(having, ([key, count]) => [key, SATURATION * idfOf(count, documents)]));
  return { lengthFactor: lengthFactorOf(totalTokens, documents), weights };
}

function* countPassing(
  { locator }: Part,
  { ids, lengths }: NonNullable<Part['unindexed']>,
  passing: RowMask,
): Steps<{ documents: number; totalTokens: number; passes: Uint8Array }> {
  const counted = { documents: 0, totalTokens: 0, passes: new Uint8Array(lengths.length) };
  for (let document = 0; document < lengths.length; document++) {
    if (document % POSTINGS_IN_STEP === POSTINGS_IN_STEP - 1) yield;
    if (!passing.has(locator.find(ids[2 * document], ids[2 * document + 1]))) continue;
    counted.passes[document] = 1;
    counted.documents++;
    counted.totalTokens += lengths[document];
  }
  return counted;
}
