import { release } from '../../../arrow/release.js';
import type { Task } from '../../../exec/executor.js';
import { runSteps } from '../../../exec/steps.js';
import { type EncodedPostings, encodePostings } from './encode.js';
import { type Inversion, type Inverted, invert } from './invert.js';

export type EncodedPartition = EncodedPostings &
  Pick<Inverted, 'ids' | 'lengths' | 'totalTokens' | 'dictionary' | 'tokenBytes'>;

/** For rows that no index has yet. */
export const invertTask: Task<Inversion, Inverted> = {
  name: 'invert',
  run: (inversion, yielder) => runSteps(invert(inversion), yielder),
  buffersOf: buffersIn,
};

export const partitionTask: Task<Inversion & { readonly blockSize: number }, EncodedPartition> = {
  name: 'textPartition',
  async run(input, yielder) {
    const inverted = await runSteps(invert(input), yielder);
    const { ids, lengths, totalTokens, dictionary, tokenBytes } = inverted;
    const encoded = await runSteps(encodePostings(inverted, input.blockSize), yielder);
    release(inverted.documents, inverted.frequencies, inverted.positions ?? inverted.documents);
    return { ...encoded, ids, lengths, totalTokens, dictionary, tokenBytes };
  },
  buffersOf: buffersIn,
};

/** Of the typed arrays in an object, at any depth. */
export function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}
