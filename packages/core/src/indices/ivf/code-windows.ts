import { DataType, Field, FixedSizeList, Uint8 } from 'apache-arrow';
import { byteWidthOf } from '../../arrow/data.js';
import { Workspace } from '../../wasm/workspace.js';
import type { CodeRun } from './quantizer.js';

/** Leaves room in the processor's first cache for a table of distances. */
const WINDOW_BYTES = 16_384;

export function byteCodeField(name: string, codeBytes: number): Field {
  return new Field(name, new FixedSizeList(codeBytes, new Field('item', new Uint8(), true)), true);
}

/** The bytes of a row of a column of codes. */
export function widthOf({ type }: Field): number {
  return DataType.isFixedSizeList(type) ? type.listSize * byteWidthOf(type.valueType) : byteWidthOf(type);
}

/** Feeds codes to a kernel a window at a time. Like its workspace, it must not be kept across an `await`. */
export class CodeWindows {
  readonly workspace: Workspace;
  /** How many a window has. */
  readonly rows: number;
  readonly #codeBytes: number;
  readonly #codesAt: number;
  readonly #out: Float32Array;

  /** `otherBytes` is for the caller's own regions, beside one of four bytes for each row. */
  constructor(codeBytes: number, otherBytes: number) {
    const rows = Math.max(64, Math.floor(WINDOW_BYTES / codeBytes));
    this.workspace = Workspace.open(rows * (codeBytes + 8) + otherBytes);
    this.rows = rows;
    this.#codeBytes = codeBytes;
    this.#codesAt = this.workspace.allocate(rows * codeBytes);
    this.#out = this.floats(rows);
  }

  /** A new region, whose address is its `byteOffset`. */
  floats(length: number): Float32Array {
    return new Float32Array(this.workspace.bytes.buffer, this.workspace.allocate(length * 4), length);
  }

  /** A kernel that gives 0 has found no row within the bound. */
  scan({ codes, take }: CodeRun, kernel: (codesAt: number, count: number, outAt: number) => unknown): void {
    const [width, out] = [this.#codeBytes, this.#out];
    for (let first = 0, rows = codes.length / width; first < rows; first += out.length) {
      const count = Math.min(out.length, rows - first);
      this.workspace.bytes.set(codes.subarray(first * width, (first + count) * width), this.#codesAt);
      if (kernel(this.#codesAt, count, out.byteOffset) === 0) continue;
      take(count === out.length ? out : out.subarray(0, count), first);
    }
  }
}
