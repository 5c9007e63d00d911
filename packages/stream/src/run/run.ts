import { isPennonError, PennonError, type Table, type WriteInput } from '@pennon/core';
import { invalidInput, joinPath, type StorePath, throwIfAborted } from '@pennon/core/adapter';
import { backendOf, contextOf, sleep } from '@pennon/core/internal';
import type { Emit } from '../events.js';
import { childSignal } from '../signals.js';
import type { BatchResult, Sink } from '../sink/sink.js';
import type { Feed, Proposal, Source } from '../source/source.js';
import { Stopwatch } from '../time.js';
import { Checkpoint, Overtaken, type Plan } from './checkpoint.js';
import type { Pacing } from './pacing.js';
import { type Transform, transformed } from './transform.js';

export interface RunSetup {
  readonly source: Source;
  readonly sink: Sink;
  readonly transform: Transform | undefined;
  readonly checkpointLocation: string | undefined;
  readonly sourceName: string | undefined;
  readonly pacing: Pacing;
  readonly emit: Emit;
  readonly onBatch: (result: BatchResult) => void;
  readonly onBacklog: (files: number | undefined) => void;
  readonly signal: AbortSignal | undefined;
}

/**
 * A stream from one reading of its checkpoint on. Three batches overlap: one is planned and read while the one before
 * it is embedded, and the one before that is committed. Commits keep their order.
 */
export class Run {
  private readonly signal: AbortSignal;
  private readonly end: () => void;
  /** Of the last batch that was launched. It fails with the first batch that does, once those before have ended. */
  private finished: Promise<void> = Promise.resolve();
  /** Resolves once another batch may be launched. */
  private room: Promise<unknown> = Promise.resolve();

  constructor(private readonly setup: RunSetup) {
    ({ signal: this.signal, end: this.end } = childSignal(setup.signal));
  }

  /** Throws `Overtaken` where another run must follow. */
  async execute(): Promise<void> {
    try {
      await this.loop();
    } finally {
      // A batch's failure is what aborted the loop, so it takes the place of the loop's error.
      await this.finished.finally(this.end);
    }
  }

  private async loop(): Promise<void> {
    const { source, sink, transform, pacing, emit, onBacklog } = this.setup;
    const { signal } = this;
    const { destination, cursor } = sink;
    const feed = await source.open({
      catalog: destination.table.catalog,
      queryId: cursor.queryId,
      bounded: pacing.bounded,
      schema: async () => (transform ? undefined : destination.inputSchema(signal)),
      emit,
      signal,
    });
    const table = await destination.table.find(signal);
    const checkpoint = await this.recover(feed, table);
    for (let limit = pacing.limit(); limit > 0; limit = pacing.limit()) {
      throwIfAborted(signal);
      const started = performance.now();
      const proposal = await feed.propose(limit, table === undefined);
      onBacklog(proposal ? proposal.backlog : 0);
      if (proposal === undefined && pacing.bounded) return;
      let batchId: number | undefined;
      if (proposal !== undefined) {
        if (table === undefined || checkpoint === undefined) {
          await this.createTable(feed, proposal);
          continue;
        }
        const { plan, isOurs } = await checkpoint.fix(proposal.input);
        await this.launch(feed, checkpoint, plan, isOurs ? proposal : undefined);
        batchId = plan.batchId;
      }
      const turn = { batchId, backlog: proposal?.backlog, elapsedMs: 0 };
      if (proposal !== undefined && pacing.needsResult(turn)) await this.finished;
      await sleep(pacing.delay({ ...turn, elapsedMs: performance.now() - started }), signal);
    }
  }

  /** Holds the checkpoint against the table, and runs the batches that were planned but not committed. */
  private async recover(feed: Feed, table: Table | undefined): Promise<Checkpoint | undefined> {
    const { sink, sourceName, emit } = this.setup;
    const folder = await this.checkpointFolder(table);
    if (folder === undefined) return undefined;
    const owner = { queryId: sink.cursor.queryId, source: sourceName ?? feed.name };
    const checkpoint = new Checkpoint(folder, feed, owner, this.signal);
    for (const own of [table?.location, checkpoint.location]) refuseLoop(feed.name, own);
    // Each of these three runs ahead of the one before, so that in this order another instance cannot set them at odds.
    const committed = await checkpoint.lastCommitted();
    const position = await sink.position(this.signal);
    await checkpoint.load(committed);
    if (position.batchId < committed) throw sink.cursor.behind(position, committed);
    if (position.batches > 0 && !checkpoint.plans.some(({ token }) => token === position.token)) {
      if ((await sink.position(this.signal)).token !== position.token) throw new Overtaken();
      throw sink.cursor.foreign(position, `The checkpoint ${checkpoint.location}`);
    }
    for (let batchId = committed + 1; batchId <= position.batchId; batchId++) {
      for (const type of ['start', 'skip'] as const) emit({ type, batchId });
    }
    const pending = checkpoint.plans.filter(({ batchId }) => batchId > position.batchId);
    if (position.batchId > committed) await checkpoint.markCommitted(position.batchId);
    for (const plan of pending) await this.launch(feed, checkpoint, plan, undefined);
    return checkpoint;
  }

  private async checkpointFolder(table: Table | undefined): Promise<StorePath | undefined> {
    const { checkpointLocation, sink } = this.setup;
    if (checkpointLocation !== undefined) {
      return backendOf(sink.destination.table.catalog).environment.stores.resolve(checkpointLocation);
    }
    if (table === undefined) return undefined;
    const { store, path } = contextOf(table).log.files.root;
    return { store, path: joinPath(path, '_streams', folderNameOf(sink.cursor.queryId)) };
  }

  /** Passes over an input without rows. Nothing is planned yet: the next run starts over, with the table's columns. */
  private async createTable(feed: Feed, { input, rows }: Proposal<unknown>): Promise<void> {
    const call = {
      batchId: 0,
      signal: this.signal,
      emit: this.setup.emit,
      embedding: new Stopwatch(),
      areChanges: feed.givesChanges,
    };
    const sample = await this.shaped(rows ?? (await feed.read(input)), call.batchId);
    if (await this.setup.sink.destination.create(sample, call)) throw new Overtaken();
    await feed.prepare?.(input, call.batchId);
    feed.absorb(input);
  }

  private async shaped(rows: WriteInput, batchId: number): Promise<WriteInput> {
    const { transform, sink } = this.setup;
    const { signal } = this;
    if (transform === undefined) return rows;
    const hasTypes = (await sink.destination.inputSchema(signal)) !== undefined;
    return transformed(rows, transform, { batchId, signal, hasTypes });
  }

  private async launch(feed: Feed, checkpoint: Checkpoint, plan: Plan, proposal?: Proposal<unknown>): Promise<void> {
    const { sink, pacing, emit, onBatch } = this.setup;
    const { batchId } = plan;
    await this.room;
    await feed.prepare?.(plan.input, batchId);
    const turn = this.finished;
    let onTaken = (): void => undefined;
    const taken = new Promise<void>((resolve) => {
      onTaken = resolve;
    });
    const delivered = sink.deliver({
      batch: plan,
      after: { batchId: batchId - 1, token: plan.previous },
      rows: async () => this.shaped(proposal?.rows ?? (await readPlanned(feed, checkpoint, plan)), batchId),
      areChanges: feed.givesChanges,
      overlap: { turn, onTaken },
      emit: (event) =>
        emit(event.type === 'success' && feed.lagAfter ? { ...event, lag: feed.lagAfter(plan.input) } : event),
      signal: this.signal,
    });
    this.finished = Promise.allSettled([turn, delivered]).then(async () => {
      await turn;
      const { position, ...result } = await delivered;
      if (position.token !== plan.token) throw new Overtaken();
      await checkpoint.markCommitted(batchId);
      if (!result.skipped) pacing.record({ ...result, batchId, files: proposal?.files });
      onBatch(result);
    });
    this.finished.catch(this.end);
    this.room = Promise.all([turn, Promise.race([taken, this.finished])]);
    this.room.catch(() => undefined);
  }
}

async function readPlanned(feed: Feed, checkpoint: Checkpoint, plan: Plan): Promise<WriteInput> {
  try {
    return await feed.read(plan.input);
  } catch (cause) {
    if (!isPennonError(cause, 'InvalidInput')) throw cause;
    const message = `Cannot read batch ${plan.batchId}: ${cause.message}. ${checkpoint.remedyFor(plan)}`;
    throw new PennonError(cause.code, message, { cause });
  }
}

/** Hidden folders are not watched, so those may hold anything. */
function refuseLoop(source: string, own: string | undefined): void {
  const within = `${own}/`.startsWith(`${source}/`) ? own?.slice(source.length) : undefined;
  if (within === undefined || /\/[._]/.test(within)) return;
  throw invalidInput(`The stream would read what it writes: ${own} is in its source`);
}

/** Safe on every store, and distinct where file names have no case. */
function folderNameOf(queryId: string): string {
  return queryId.replace(/[^a-z\d_-]/gu, (character) => `=${Buffer.from(character).toString('hex')}`);
}
