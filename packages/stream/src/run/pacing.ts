import type { BatchTimings, Emit } from '../events.js';
import type { Trigger } from '../settings.js';

/** A batch that was committed. */
export interface Sample extends BatchTimings {
  readonly batchId: number;
  /** A log has none. */
  readonly files?: number;
}

interface Recommendation {
  readonly maxFilesPerTrigger: number;
  readonly triggerMs: number;
}

/** What a turn of the loop found. */
interface Turn {
  readonly batchId?: number;
  readonly backlog?: number;
  /** Since the turn began. */
  readonly elapsedMs: number;
}

/** Decides how large each batch may be, and when the next starts. */
export interface Pacing {
  /** Whether the run ends once the source has nothing new. */
  readonly bounded: boolean;
  /** 0 ends the run. */
  limit(): number;
  record(sample: Sample): void;
  /** Whether the batch must be committed before `delay` can tell. */
  needsResult(turn: Turn): boolean;
  delay(turn: Turn): number;
}

/** A batch of this length makes its commit cheap beside it, and loses little in a crash. */
const TARGET_BATCH_MS = 10_000;
const HEADROOM = 1.5;
const SHORTEST_TRIGGER_MS = 500;
const FIRST_LIMIT = 16;
const SAMPLES_KEPT = 8;

/** The interval is 1.5 times the embedding and writing of a full batch, rounded up to a second. */
export function recommend(samples: readonly Sample[], mostFiles: number): Recommendation {
  const ms = samples.reduce((sum, { embedMs, writeMs }) => sum + embedMs + writeMs, 0);
  const files = samples.reduce((sum, sample) => sum + (sample.files ?? 0), 0);
  const slowest = Math.max(...samples.map(({ embedMs, writeMs }) => embedMs + writeMs));
  const maxFilesPerTrigger =
    files === 0 ? mostFiles : Math.max(1, Math.min(mostFiles, Math.floor((TARGET_BATCH_MS * files) / ms)));
  const batchMs = files === 0 ? slowest : (maxFilesPerTrigger * ms) / files;
  return { maxFilesPerTrigger, triggerMs: Math.max(1, Math.ceil((HEADROOM * batchMs) / 1000)) * 1000 };
}

export function pacingFor(trigger: Trigger, mostFiles: number, emit: Emit): Pacing {
  if (trigger === 'adaptive') return adaptive(mostFiles, emit);
  if (trigger !== 'availableNow') return fixed(trigger, mostFiles, emit);
  return { bounded: true, limit: () => mostFiles, record: () => undefined, needsResult: () => false, delay: () => 0 };
}

function fixed(intervalMs: number, mostFiles: number, emit: Emit): Pacing {
  let lastBacklog: number | undefined;
  return {
    bounded: false,
    limit: () => mostFiles,
    record(sample) {
      const { batchId, embedMs, writeMs } = sample;
      if (intervalMs === 0 || embedMs + writeMs <= intervalMs) return;
      const times = `${Math.round(embedMs)} ms to embed and ${Math.round(writeMs)} ms to write`;
      const remedy = `Use a trigger of ${Math.ceil((HEADROOM * (embedMs + writeMs)) / 1000)}s or more, or the adaptive one`;
      emit({
        type: 'behind',
        batchId,
        message: `Batch ${batchId} took ${times}, but the trigger is ${intervalMs} ms. ${remedy}`,
      });
    },
    needsResult: () => false,
    delay({ batchId, backlog, elapsedMs }) {
      if (batchId !== undefined && backlog !== undefined && backlog > (lastBacklog ?? backlog)) {
        const remedy = 'Raise maxFilesPerTrigger, or shorten the trigger';
        emit({ type: 'behind', batchId, message: `Input comes faster than it is taken: ${backlog} wait. ${remedy}` });
      }
      lastBacklog = backlog ?? 0;
      // Without an interval, an idle stream would spin.
      return (intervalMs === 0 && batchId === undefined ? SHORTEST_TRIGGER_MS : intervalMs) - elapsedMs;
    },
  };
}

/** Sizes batches by the last few, and does not wait at all while there is a backlog. */
function adaptive(mostFiles: number, emit: Emit): Pacing {
  const samples: Sample[] = [];
  let maxFilesPerTrigger = Math.min(FIRST_LIMIT, mostFiles);
  let triggerMs = SHORTEST_TRIGGER_MS;
  return {
    bounded: false,
    limit: () => maxFilesPerTrigger,
    record(sample) {
      if (samples.push(sample) > SAMPLES_KEPT) samples.shift();
      maxFilesPerTrigger = recommend(samples, mostFiles).maxFilesPerTrigger;
      triggerMs = Math.max(SHORTEST_TRIGGER_MS, Math.ceil(HEADROOM * (sample.embedMs + sample.writeMs)));
      emit({ type: 'tuned', batchId: sample.batchId, triggerMs, maxFilesPerTrigger });
    },
    needsResult: ({ backlog }) => backlog === 0,
    delay({ batchId, backlog, elapsedMs }) {
      // A large folder is slow to list, and that should take no more than a fifth of the time.
      if (batchId === undefined) return Math.max(SHORTEST_TRIGGER_MS, 4 * elapsedMs);
      return backlog === 0 ? triggerMs - elapsedMs : 0;
    },
  };
}
