import { type Data, type DataType, Field, Schema } from 'apache-arrow';
import { encodeIpc } from '../../arrow/ipc.js';
import { arraysOf, joinToPlain, movableBuffers } from '../../arrow/plain-data.js';
import type { MemoryHold } from '../../exec/memory.js';
import { runSteps } from '../../exec/steps.js';
import type { Encoders } from '../data-file.js';
import { type ColumnDesign, pageTask, type ReadyPage } from './page-task.js';

/** Pages that are done wait behind a slow one, up to this many in all. */
const MOST_PER_WORKER = 4;

export interface PageOrder {
  readonly design: ColumnDesign;
  readonly type: DataType;
  readonly branches: readonly Data[];
  readonly bytes: number;
}

interface Sent {
  isDone: boolean;
  /** Never rejects. */
  readonly done: Promise<void>;
  readonly place: () => Promise<void>;
}

/** The pages of one file that workers are encoding. They reach the file in the order in which they were sent. */
export class PageQueue {
  readonly #encoders: Encoders;
  readonly #hold: MemoryHold;
  readonly #sent: Sent[] = [];
  #bytes = 0;

  constructor(encoders: Encoders) {
    this.#encoders = encoders;
    this.#hold = encoders.work.memory.hold('Encoding pages');
  }

  /** Sends the rows to a worker, unless they are few or memory is short. `place` is called in its turn, with their pages. */
  async offer(order: PageOrder, place: (pages: Promise<ReadyPage[]>) => Promise<void>): Promise<boolean> {
    const { bytes } = order;
    const { work } = this.#encoders;
    this.#bytes += bytes;
    if (!work.prefersWorkers(bytes, this.#bytes)) return false;
    // Rows are copied only once a worker is free: megabytes that wait on this thread set off full collections.
    await this.#makeRoom(work.onWorkers.width);
    if (!this.#hold.tryGrow(bytes)) return false;
    const pages = this.#encode(order);
    // The memory is free once the worker is done, even if the write has failed and never comes back for the pages.
    const end = (): void => {
      sent.isDone = true;
      this.#hold.shrink(bytes);
    };
    const sent: Sent = { isDone: false, done: pages.then(end, end), place: () => place(pages) };
    this.#sent.push(sent);
    return true;
  }

  async settle(): Promise<void> {
    while (this.#sent.length > 0) await this.#sent.shift()?.place();
  }

  async #encode({ design, type, branches }: PageOrder): Promise<ReadyPage[]> {
    const { work, signal } = this.#encoders;
    const branch = await runSteps(joinToPlain(type, branches), work.yielder(signal));
    const input = { design, branch, type: encodeIpc(new Schema([new Field('', type, true)]), [], 'stream').slice() };
    return work.onWorkers.run(pageTask, input, { signal, transfer: movableBuffers(arraysOf([branch])) });
  }

  async #makeRoom(width: number): Promise<void> {
    for (;;) {
      const running = this.#sent.filter(({ isDone }) => !isDone);
      if (this.#sent[0]?.isDone || this.#sent.length >= MOST_PER_WORKER * width) await this.#sent.shift()?.place();
      else if (running.length >= width) await Promise.race(running.map(({ done }) => done));
      else return;
    }
  }
}
