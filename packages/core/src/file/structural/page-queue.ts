import { type Data, type DataType, Field, Schema } from 'apache-arrow';
import { concatData } from '../../arrow/concat.js';
import { encodeIpc } from '../../arrow/ipc.js';
import { arraysOf, movableBuffers, toPlainApartFrom } from '../../arrow/plain-data.js';
import type { MemoryHold } from '../../exec/memory.js';
import type { Encoders } from '../data-file.js';
import { type ColumnDesign, pageTask, type ReadyPage } from './page-task.js';

export interface PageOrder {
  readonly design: ColumnDesign;
  readonly type: DataType;
  readonly branches: readonly Data[];
  readonly bytes: number;
}

/** The pages of one file that workers are encoding. They reach the file in the order in which they were sent. */
export class PageQueue {
  readonly #encoders: Encoders;
  readonly #hold: MemoryHold;
  readonly #underWay: (() => Promise<void>)[] = [];
  #bytes = 0;

  constructor(encoders: Encoders) {
    this.#encoders = encoders;
    this.#hold = encoders.work.memory.hold('Encoding pages');
  }

  /** Sends the rows to a worker, unless they are few or memory is short. `place` is called in its turn, with their pages. */
  offer({ design, type, branches, bytes }: PageOrder, place: (pages: Promise<ReadyPage[]>) => Promise<void>): boolean {
    const { work, signal } = this.#encoders;
    this.#bytes += bytes;
    if (!work.prefersWorkers(bytes, this.#bytes)) return false;
    const branch = toPlainApartFrom(concatData(type, branches), branches);
    if (!this.#hold.tryGrow(bytes)) return false;
    const input = { design, branch, type: encodeIpc(new Schema([new Field('', type, true)]), [], 'stream').slice() };
    const pages = work.onWorkers.run(pageTask, input, { signal, transfer: movableBuffers(arraysOf([branch])) });
    // The memory is free once the worker is done, even if the write has failed and never comes back for the pages.
    const free = (): void => this.#hold.shrink(bytes);
    pages.then(free, free);
    this.#underWay.push(() => place(pages));
    return true;
  }

  /** Waits until there is room for another page: enough are under way that each worker finds its next one waiting. */
  async makeRoom(): Promise<void> {
    while (this.#underWay.length > 2 * this.#encoders.work.onWorkers.width) await this.#underWay.shift()?.();
  }

  async settle(): Promise<void> {
    while (this.#underWay.length > 0) await this.#underWay.shift()?.();
  }
}
