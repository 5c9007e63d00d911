import { invalidInput } from '../errors.js';
import { type BatchLike, isArrowBatch } from './adopt.js';
import { END, type InputSource, WAIT } from './input-source.js';
import { describeValue, kindOf } from './value-kind.js';

export interface ValueResolver {
  /** Exact keys of the row objects. */
  readonly columns: readonly string[];
  /** What to write in place of `value`, or undefined to write it as it is. */
  resolve(value: unknown): Promise<unknown> | undefined;
}

/** Takes one row, and says whether it wants another. */
type RowConsumer = (row: object) => boolean;

/** Why rows stopped coming: the consumer had enough, the input ended, or this Arrow batch came next. */
type Stop = 'enough' | 'end' | BatchLike;

/** Hands the rows of a source to a consumer, checked, and with their lazy values resolved. */
export class RowFeed {
  /** The position in the input of the row being consumed, or else of the next one. */
  rowNumber = 0;
  /** Last first, so that each is freed as it is used. */
  private replayed: object[] = [];

  constructor(
    private readonly source: InputSource,
    private readonly resolver: ValueResolver | undefined,
  ) {}

  async feed(consume: RowConsumer): Promise<Stop> {
    for (;;) {
      const stop = this.feedReady(consume);
      if (stop === WAIT) await this.source.wait();
      else if (!(stop instanceof Promise)) return stop;
      else if (!this.deliver(await stop, consume)) return 'enough';
    }
  }

  /** Starts again from row 0, with copies of all the rows fed so far. */
  replay(rows: readonly object[]): void {
    this.replayed = rows.toReversed();
    this.rowNumber = 0;
  }

  /** The hot loop, with no await in it. A promise is a row whose values are being resolved. */
  private feedReady(consume: RowConsumer): Stop | typeof WAIT | Promise<object> {
    for (;;) {
      const item = this.replayed.pop() ?? this.source.next();
      if (item === WAIT) return WAIT;
      if (item === END) return 'end';
      if (isArrowBatch(item)) return item;
      const row = checkedRow(item, this.rowNumber);
      const resolving = this.resolver && resolveValues(row, this.resolver);
      if (resolving) return resolving;
      if (!this.deliver(row, consume)) return 'enough';
    }
  }

  private deliver(row: object, consume: RowConsumer): boolean {
    const wantsMore = consume(row);
    this.rowNumber++;
    return wantsMore;
  }
}

export function checkedRow(item: unknown, rowNumber: number): object {
  if (kindOf(item) === 'object') return item as object;
  throw invalidInput(
    `Row ${rowNumber} is ${describeValue(item)}, but a row must be an object with a key for each column`,
  );
}

/** A copy of the row with its values swapped, or undefined when none needs it. */
function resolveValues(row: object, resolver: ValueResolver): Promise<object> | undefined {
  const swaps: Promise<[string, unknown]>[] = [];
  for (const column of resolver.columns) {
    const resolved = resolver.resolve((row as Record<string, unknown>)[column]);
    if (resolved) swaps.push(resolved.then((value) => [column, value]));
  }
  return swaps.length > 0 ? Promise.all(swaps).then((all) => ({ ...row, ...Object.fromEntries(all) })) : undefined;
}
