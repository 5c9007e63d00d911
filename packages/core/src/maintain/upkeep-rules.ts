// What only a table's properties can ask of a vacuum.
import type { DeleteLimits, ThinningRule } from '../options/retention.js';
import { sleep } from '../platform/event-loop.js';

/** Whether a version of one time makes way for the next, of another. */
export type Thinning = (timeMs: number, nextTimeMs: number) => boolean;

/** Deletes all the items through `remove`, in parts if it must. */
export type Deleter = <Item>(items: Item[], remove: (part: Item[]) => Promise<void>) => Promise<void>;

export interface UpkeepRules {
  readonly thins?: Thinning;
  readonly deletes: Deleter;
}

export const NO_RULES: UpkeepRules = { deletes: (items, remove) => remove(items) };

/** Ages count back from the newest version, so that a table which is left alone keeps its last days whole. */
export function thinningBy(rules: readonly ThinningRule[], newestMs: number): Thinning | undefined {
  if (rules.length === 0) return undefined;
  const ruleAt = (timeMs: number): ThinningRule | undefined =>
    rules.findLast(({ olderThanMs }) => timeMs < newestMs - olderThanMs);
  return (timeMs, nextTimeMs) => {
    const rule = ruleAt(timeMs);
    if (rule === undefined || rule !== ruleAt(nextTimeMs) || nextTimeMs < timeMs) return false;
    return Math.floor(timeMs / rule.perMs) === Math.floor(nextTimeMs / rule.perMs);
  };
}

export function deleterWithin({ perSecond, atOnce }: DeleteLimits): Deleter {
  // A tenth of a second's worth, so that the rate holds within each second too.
  const size = Math.min(atOnce ?? Number.POSITIVE_INFINITY, Math.ceil((perSecond ?? Number.POSITIVE_INFINITY) / 10));
  if (size === Number.POSITIVE_INFINITY) return NO_RULES.deletes;
  let dueAt = 0;
  return async (items, remove) => {
    for (let start = 0; start < items.length; start += size) {
      const part = items.slice(start, start + size);
      await sleep(dueAt - performance.now(), undefined);
      dueAt = performance.now() + (perSecond === undefined ? 0 : (1000 * part.length) / perSecond);
      await remove(part);
    }
  };
}
