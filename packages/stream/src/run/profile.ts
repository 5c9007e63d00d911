import { invalidInput } from '@pennon/core/adapter';
import { type Pacing, recommend, type Sample } from './pacing.js';
import { runPaced, type StreamOptions } from './run-stream.js';

/** The measured cost of a stream's batches, and the settings that suit it. */
export interface StreamProfile {
  /** What was measured for each batch that was tried. */
  readonly batches: readonly Sample[];
  /** The number of files that one batch should take. */
  readonly maxFilesPerTrigger: number;
  /** At least 1.5 times the embedding time of a batch of `maxFilesPerTrigger`. */
  readonly trigger: { readonly processingTime: string };
}

/** Of 1, 2, 4, 8 and 16 files. */
const MOST_BATCHES = 5;
const ENOUGH_MS = 30_000;

/** Times a few growing batches, one at a time. They are committed like any others, so no embedding is wasted. */
export async function profileStream(options: Omit<StreamOptions, 'trigger'>): Promise<StreamProfile> {
  if ((options as StreamOptions).trigger !== undefined)
    throw invalidInput('A profile finds a trigger, so it takes none');
  const batches: Sample[] = [];
  let mostFiles = 0;
  await runPaced(options, (_, most): Pacing => {
    mostFiles = most;
    return {
      bounded: true,
      limit() {
        const spent = batches.slice(1).reduce((sum, { embedMs }) => sum + embedMs, 0);
        if (batches.length >= MOST_BATCHES || spent > ENOUGH_MS) return 0;
        // A log does not say how many entries a batch has, so only full batches tell anything.
        return batches.length > 0 && batches[batches.length - 1].files === undefined
          ? most
          : Math.min(most, 2 ** batches.length);
      },
      record: (sample) => batches.push(sample),
      needsResult: () => true,
      delay: () => 0,
    };
  });
  if (batches.length === 0) throw invalidInput('There is nothing to time: the source has nothing new');
  // The first batch pays for loading the model and opening connections.
  const warm = batches.length > 1 ? batches.slice(1) : batches;
  const counted = warm.filter(({ files }) => files !== undefined);
  const { maxFilesPerTrigger, triggerMs } = recommend(counted.length > 0 ? counted : warm, mostFiles);
  return { batches, maxFilesPerTrigger, trigger: { processingTime: `${triggerMs / 1000} seconds` } };
}
