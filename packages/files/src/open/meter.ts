import { throwIfAborted } from '@pennon/core/adapter';
import type { FileOptions, FileProgress } from '../options.js';
import { type Fill, type Found, fillOf } from '../source.js';

interface Watched {
  readonly source: Found;
  readonly fill: Fill;
  reach(position: number): void;
}

/** Reports progress, and notices an abort, wherever a source is read. */
export class Meter {
  readonly watched: readonly Watched[];
  readonly totalBytes: number;
  rows = 0;
  private phase: FileProgress['phase'] = 'inspecting';
  private bytes = 0;
  /** How far this phase has come through each source. */
  private readonly positions: number[];

  constructor(
    sources: readonly Found[],
    private readonly options: FileOptions,
  ) {
    this.watched = sources.map((source, at) => this.watch(source, at));
    this.totalBytes = sources.reduce((sum, { size }) => sum + size, 0);
    this.positions = sources.map(() => 0);
  }

  start(phase: FileProgress['phase']): void {
    this.phase = phase;
    this.bytes = this.rows = 0;
    this.positions.fill(0);
  }

  advance(rows: number): void {
    throwIfAborted(this.options.signal);
    this.rows += rows;
    this.options.onProgress?.({ phase: this.phase, bytes: this.bytes, totalBytes: this.totalBytes, rows: this.rows });
  }

  private watch(source: Found, at: number): Watched {
    const reach = (position: number): void => {
      const gain = Math.max(0, position - this.positions[at]);
      this.positions[at] += gain;
      this.bytes += gain;
      this.advance(0);
    };
    const read = async (start: number, end: number): Promise<Uint8Array> => {
      reach(end);
      return source.read(start, end);
    };
    const fill: Fill = async (buffer, start) => {
      reach(start + buffer.length);
      await fillOf(source)(buffer, start);
    };
    return { source: { name: source.name, size: source.size, origin: source.origin, read }, fill, reach };
  }
}
