import { WINDOW_BYTES, type Workspace } from './workspace.js';

/** Collects the small pieces that kernels write, and copies them to `output` a window at a time. */
export class Spool {
  /** Where the next piece goes. */
  address: number;
  readonly #space: Workspace;
  readonly #start: number;
  readonly #output: Uint8Array;
  #written = 0;

  /** What a spool takes of its workspace. */
  static bytesFor(largestPiece: number): number {
    return WINDOW_BYTES + largestPiece;
  }

  constructor(space: Workspace, largestPiece: number, output: Uint8Array) {
    this.#space = space;
    this.#start = space.allocate(Spool.bytesFor(largestPiece));
    this.#output = output;
    this.address = this.#start;
  }

  /** Keeps this much of the piece at `address`. */
  keep(byteLength: number): void {
    this.address += byteLength;
    if (this.address - this.#start >= WINDOW_BYTES) this.flush();
  }

  /** Keeps some ascending ranges of a piece that holds values of `size` bytes. */
  keepRanges(ranges: readonly { start: number; end: number }[], size: number): void {
    const { address } = this;
    let kept = 0;
    for (const { start, end } of ranges) {
      if (start !== kept)
        this.#space.bytes.copyWithin(address + kept * size, address + start * size, address + end * size);
      kept += end - start;
    }
    this.keep(kept * size);
  }

  flush(): void {
    this.#output.set(this.#space.view(this.#start, this.address - this.#start), this.#written);
    this.#written += this.address - this.#start;
    this.address = this.#start;
  }
}
