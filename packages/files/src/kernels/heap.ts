import { KERNELS_BASE64, type Kernels } from '../generated/kernels.js';
import { fitsDouble } from '../values/numbers.js';
import { Declined } from './declined.js';

/** WebAssembly memory cannot shrink, so a heap that has grown past this is left to be collected. */
const LARGEST_KEPT_BYTES = 128 << 20;

let compiled: WebAssembly.Module | undefined;
let spare: Heap | undefined;

/** The kernels of assembly/, and the memory that they work in. */
export class Heap {
  readonly kernels: Kernels;
  repeatsHeader: (cells: number, stride: number, count: number) => boolean = () => false;
  #bytes: Buffer = Buffer.alloc(0);

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));
    const plainAt = (start: number, length: number): string =>
      this.bytes.toString('latin1', start, start + length).replace(',', '.');
    const host = {
      decline: (): never => {
        throw new Declined();
      },
      numberAt: (start: number, length: number) => Number(plainAt(start, length)),
      fitsDoubleAt: (start: number, length: number) => fitsDouble(plainAt(start, length)),
      repeatsHeader: (cells: number, stride: number, count: number) => this.repeatsHeader(cells, stride, count),
    };
    this.kernels = new WebAssembly.Instance(compiled, { host }).exports as unknown as Kernels;
    fillPowers(this.kernels);
  }

  /** An empty heap, for the caller alone until `release`. Past `limit` bytes, its kernels decline. */
  static borrow(limit: number): Heap {
    const heap = spare ?? new Heap();
    spare = undefined;
    heap.kernels.resetHeap(limit);
    return heap;
  }

  release(): void {
    if (this.bytes.length <= LARGEST_KEPT_BYTES) spare = this;
  }

  /** Valid until something is allocated. */
  get bytes(): Buffer {
    if (this.#bytes.length === 0) this.#bytes = Buffer.from(this.kernels.memory.buffer);
    return this.#bytes;
  }

  wordAt(address: number): number {
    return this.bytes.readUInt32LE(address);
  }

  /** The address of a copy, which the byte `sentinel` follows. */
  copyIn(source: Uint8Array, sentinel = 0): number {
    const address = this.kernels.allocate(source.length + 1);
    this.bytes.set(source, address);
    this.bytes[address + source.length] = sentinel;
    return address;
  }

  copyOut(address: number, length: number): Uint8Array {
    const { buffer } = Buffer.allocUnsafeSlow(length);
    const copy = new Uint8Array(buffer);
    copy.set(this.bytes.subarray(address, address + length));
    return copy;
  }

  wordsOut(address: number, count: number): Int32Array {
    return new Int32Array(this.copyOut(address, count * 4).buffer);
  }

  newBitmap(bits: number): number {
    return this.kernels.allocateZeros(Math.ceil(bits / 8));
  }

  /** Undefined where every bit is set. */
  validityOut(address: number, bits: number): Uint8Array | undefined {
    const { bytes } = this;
    const end = address + (bits >>> 3);
    let at = address;
    while (at < end && bytes[at] === 255) at++;
    const lastBits = (1 << (bits & 7)) - 1;
    return at === end && (bytes[end] & lastBits) === lastBits ? undefined : this.copyOut(address, Math.ceil(bits / 8));
  }
}

function fillPowers(kernels: Kernels): void {
  const reach = kernels.powerReach();
  const powers = new BigUint64Array(kernels.memory.buffer, kernels.powersOfTen(), 2 * reach + 1);
  for (let exponent = -reach; exponent <= reach; exponent++) {
    const power = exponent < 0 ? (1n << 512n) / 10n ** BigInt(-exponent) : 10n ** BigInt(exponent);
    powers[exponent + reach] = power >> BigInt(power.toString(2).length - 64);
  }
}
