import type { Yielder } from './yielding.js';

/** Work that has nothing to wait for but may be long. It yields wherever it can be put aside. */
export type Steps<T> = Generator<void, T, void>;

export async function runSteps<T>(steps: Steps<T>, yielder: Yielder): Promise<T> {
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    const awaited: unknown = next.value;
    await (awaited instanceof Promise ? awaited : yielder.step());
  }
}

/** A step that ends when `loading` does, for code that comes on first use. Only `runSteps` waits for it. */
export function* waitFor(loading: Promise<void> | undefined): Steps<void> {
  if (loading !== undefined) yield loading as unknown as undefined;
}

/** For work that is known to be short, or that has been done in steps before. */
export function runAtOnce<T>(steps: Steps<T>): T {
  for (let next = steps.next(); ; next = steps.next()) if (next.done) return next.value;
}
