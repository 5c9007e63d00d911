import type { Yielder } from './yielding.js';

/** Work that may be long. It yields wherever it can be put aside, or yields the loading of code that it needs on first use. */
export type Steps<T> = Generator<Promise<void> | undefined, T, void>;

export async function runSteps<T>(steps: Steps<T>, yielder: Yielder): Promise<T> {
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    await (next.value ?? yielder.step());
  }
}

/** For work that is known to be short, or that has been done in steps before. */
export function runAtOnce<T>(steps: Steps<T>): T {
  for (let next = steps.next(); ; next = steps.next()) if (next.done) return next.value;
}
