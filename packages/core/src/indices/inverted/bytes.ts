// The integers of Lance's text index: varints, and groups of 128 or 256 that are packed to one width. Value i of a group
// is in lane i mod (size / 32). A lane is a stream of bits cut into 32-bit words, and the lanes' words alternate.
import { corrupt } from '../../errors.js';

export class ByteWriter {
  length = 0;
  #bytes = new Uint8Array(4096);
  #view = new DataView(this.#bytes.buffer);

  byte(value: number): void {
    this.#reserve(1);
    this.#bytes[this.length++] = value;
  }

  varint(value: number): void {
    this.#reserve(5);
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.#bytes[this.length++] = rest | 0x80;
    this.#bytes[this.length++] = rest;
  }

  /** Little-endian. */
  uint(value: number, size: number): void {
    this.#reserve(size);
    for (let at = 0; at < size; at++) this.#bytes[this.length++] = at < 4 ? value >>> (8 * at) : 0;
  }

  /** Writes again the few bytes from `start` on. */
  repeatFrom(start: number): void {
    const end = this.length;
    this.#reserve(end - start);
    for (let at = start; at < end; at++) this.#bytes[this.length++] = this.#bytes[at];
  }

  float(value: number): void {
    this.#reserve(4);
    this.#view.setFloat32(this.length, value, true);
    this.length += 4;
  }

  packed(values: Uint32Array, start: number, size: number, width: number): void {
    const lanes = size / 32;
    this.#reserve(4 * lanes * width);
    for (let lane = 0; lane < lanes; lane++) {
      let at = this.length + 4 * lane;
      let word = 0;
      let filled = 0;
      for (let index = start + lane; index < start + size; index += lanes) {
        word |= values[index] << filled;
        filled += width;
        if (filled < 32) continue;
        this.#view.setInt32(at, word, true);
        at += 4 * lanes;
        filled -= 32;
        word = filled === 0 ? 0 : values[index] >>> (width - filled);
      }
    }
    this.length += 4 * lanes * width;
  }

  /** A view of what was written. */
  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(0, this.length);
  }

  #reserve(size: number): void {
    if (this.length + size <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + size));
    larger.set(this.#bytes);
    this.#bytes = larger;
    this.#view = new DataView(larger.buffer);
  }
}

export function bitsNeededBy(values: Uint32Array, start: number, size: number): number {
  let all = 0;
  for (let at = start; at < start + size; at++) all |= values[at];
  return 32 - Math.clz32(all);
}

export class ByteReader {
  #at = 0;
  #end = 0;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Goes to a block, beyond which nothing can be read. */
  seek(start: number, end: number): void {
    this.#at = start;
    this.#end = Math.min(end, this.#bytes.length);
  }

  byte(): number {
    return this.#bytes[this.#take(1)];
  }

  uint32(): number {
    return this.#view.getUint32(this.#take(4), true);
  }

  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw corrupt('It has a number that is too long');
  }

  packed(values: Uint32Array, start: number, size: number, width: number): void {
    if (width > 32) throw corrupt(`It has numbers of ${width} bits`);
    if (width === 0) return void values.fill(0, start, start + size);
    const stride = size / 8;
    const first = this.#take(stride * width);
    const mask = -1 >>> (32 - width);
    for (let index = start, bit = 0; index < start + size; bit += width) {
      const shift = bit & 31;
      const row = first + stride * (bit >>> 5);
      for (let at = row; at < row + stride; at += 4) {
        let value = this.#view.getInt32(at, true) >>> shift;
        if (shift + width > 32) value |= this.#view.getInt32(at + stride, true) << (32 - shift);
        values[index++] = value & mask;
      }
    }
  }

  #take(size: number): number {
    const at = this.#at;
    if (at + size > this.#end) throw corrupt('A block of it ends too soon');
    this.#at += size;
    return at;
  }
}
