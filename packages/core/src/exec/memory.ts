import { PennonError } from '../errors.js';
import { whenCollected } from '../platform/memory.js';

const MIB = 1 << 20;
const ABANDONED = whenCollected<MemoryHold>((hold) => hold.release());

/**
 * The bytes that one catalog's work may hold at once. Work counts what grows with its input, before it allocates.
 * Nothing waits here, since two jobs that each wait for the other's bytes would never end: work spills, or fails.
 */
export class MemoryBudget {
  readonly limit: number;
  held = 0;
  peak = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** `purpose` starts the sentence that refuses more, as in "Sorting 'name'". Release it in a `finally`. */
  hold(purpose: string): MemoryHold {
    return new MemoryHold(this, purpose);
  }

  /** Holds `bytes` for the time of `work`, or fails with `ResourceExhausted`. */
  async during<T>(purpose: string, bytes: number, work: (hold: MemoryHold) => Promise<T>): Promise<T> {
    const hold = this.hold(purpose);
    try {
      hold.grow(bytes);
      return await work(hold);
    } finally {
      hold.release();
    }
  }
}

/** The part of a budget that one piece of work holds. */
export class MemoryHold {
  bytes = 0;
  readonly #budget: MemoryBudget;
  readonly #purpose: string;

  constructor(budget: MemoryBudget, purpose: string) {
    this.#budget = budget;
    this.#purpose = purpose;
  }

  /** For what the work cannot do without. */
  grow(bytes: number): void {
    const { limit, held } = this.#budget;
    if (held + bytes > limit) throw pastMemoryLimit(this.#purpose, this.bytes + bytes, limit, held - this.bytes);
    this.#add(bytes);
  }

  /** For what the work can spill or put off. It leaves half of the budget to work that cannot. */
  tryGrow(bytes: number): boolean {
    const fits = this.#budget.held + bytes <= this.#budget.limit / 2;
    if (fits) this.#add(bytes);
    return fits;
  }

  shrink(bytes: number): void {
    this.#add(-Math.min(bytes, this.bytes));
  }

  release(): void {
    this.#add(-this.bytes);
  }

  /** For work whose caller may drop it half done, such as an iterator: it is released when `owner` is collected. */
  releasedWith<Owner extends object>(owner: Owner): Owner {
    ABANDONED.register(owner, this, this);
    return owner;
  }

  /** Releases it for good, so that its owner can be collected as young garbage. */
  end(): void {
    this.release();
    ABANDONED.unregister(this);
  }

  #add(bytes: number): void {
    const budget = this.#budget;
    // Whole bytes, so that what is released adds up to exactly what was held.
    const whole = Math.ceil(bytes);
    this.bytes += whole;
    budget.held += whole;
    budget.peak = Math.max(budget.peak, budget.held);
  }
}

export function pastMemoryLimit(purpose: string, needed: number, limit: number, heldByOthers = 0): PennonError {
  const size = (bytes: number): string => (bytes < MIB ? `${Math.ceil(bytes)} bytes` : `${Math.ceil(bytes / MIB)} MiB`);
  const retryable = needed <= limit;
  const others = retryable ? `, of which other calls hold ${size(heldByOthers)}` : '';
  const remedy = retryable ? 'Try again later' : 'Ask for less at once';
  return new PennonError(
    'ResourceExhausted',
    `${purpose} needs at least ${size(needed)} of memory. The catalog's memory_limit is ${size(limit)}${others}. ${remedy}, or raise it`,
    { retryable },
  );
}
