import { PennonError } from '../errors.js';
import type { Kernels } from '../generated/kernels.js';
import { compileKernels } from './kernels-module.js';

const PAGE_BYTES = 65_536;
/** Kernels work in whole vectors, so they may touch this much past the end of a region. */
const SLACK_BYTES = 64;
/** Room for the module's constants, and for the slack and alignment of a job's regions. */
const OVERHEAD_BYTES = PAGE_BYTES;
/** The operating system only backs the pages that get used. */
const SHARED_BYTES = 16 * 2 ** 20;
/** Addresses must stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 31 - 2 * OVERHEAD_BYTES;

/** How much of a large input to hand to a kernel at a time, so that input and output stay in the processor's cache. */
export const WINDOW_BYTES = 65_536;

let compiled: WebAssembly.Module | undefined;
let shared: Workspace | undefined;

/** The kernels of assembly/, and the memory that they work in. */
export class Workspace {
  readonly kernels: Kernels;
  readonly bytes: Uint8Array;
  private readonly firstAddress: number;
  private nextAddress: number;

  private constructor(capacity: number) {
    compiled ??= compileKernels();
    const pages = Math.ceil((capacity + OVERHEAD_BYTES) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
    this.bytes = new Uint8Array(memory.buffer);
    this.firstAddress = alignUp(this.kernels.firstFreeAddress() + 1);
    this.nextAddress = this.firstAddress;
  }

  /**
   * An empty workspace with room for regions of `capacity` bytes in all. It is valid until the next `open`, so never
   * keep one across an `await`. WebAssembly memory cannot shrink: a large job gets its own, which is collected after it.
   */
  static open(capacity: number): Workspace {
    if (capacity > SHARED_BYTES) return Workspace.own(capacity);
    shared ??= new Workspace(SHARED_BYTES);
    shared.nextAddress = shared.firstAddress;
    return shared;
  }

  /** One that no other job uses, which can be kept. It starts as zeros. */
  static own(capacity: number): Workspace {
    if (capacity > MAX_BYTES) {
      throw new PennonError('ResourceExhausted', `One buffer needs ${capacity} bytes to process; the limit is 2 GiB`);
    }
    return new Workspace(capacity);
  }

  /** The address of a new region, aligned to 64 bytes. It holds whatever the last job left there. */
  allocate(byteLength: number): number {
    const address = this.nextAddress;
    this.nextAddress = alignUp(address + byteLength + SLACK_BYTES);
    if (this.nextAddress > this.bytes.length) throw new PennonError('Internal', 'A kernel outgrew its workspace');
    return address;
  }

  /** The address of a new region that holds a copy of `source`. */
  copyIn(source: Uint8Array): number {
    const address = this.allocate(source.length);
    this.bytes.set(source, address);
    return address;
  }

  /** A view, which the next job overwrites. */
  view(address: number, byteLength: number): Uint8Array {
    return this.bytes.subarray(address, address + byteLength);
  }

  copyOut(address: number, byteLength: number): Uint8Array {
    return this.bytes.slice(address, address + byteLength);
  }
}

function alignUp(address: number): number {
  return Math.ceil(address / 64) * 64;
}
