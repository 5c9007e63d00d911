// The primitive types of Kafka's protocol. Integers are big-endian.
import { PennonError } from '@pennon/core';

export function malformed(problem: string): PennonError {
  return new PennonError('CorruptData', problem);
}

/** With `isCompact`, lengths are varints and each structure ends in tagged fields, as in the "flexible" versions. */
export class ByteReader {
  at = 0;

  constructor(
    private readonly buffer: Buffer,
    private readonly isCompact = false,
  ) {}

  get left(): number {
    return this.buffer.length - this.at;
  }

  int8(): number {
    return this.buffer.readInt8(this.skip(1));
  }

  int16(): number {
    return this.buffer.readInt16BE(this.skip(2));
  }

  int32(): number {
    return this.buffer.readInt32BE(this.skip(4));
  }

  /** Exact up to 2^53, which no offset or time comes near. */
  int64(): number {
    return this.int32() * 2 ** 32 + (this.int32() >>> 0);
  }

  unsignedVarint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.buffer[this.skip(1)];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw malformed('a number has no end');
  }

  varint(): number {
    const zigzag = this.unsignedVarint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  take(length: number): Buffer {
    return this.buffer.subarray(this.skip(length), this.at);
  }

  /** A length of -1 is a null. */
  takeOrNull(length: number): Buffer | null {
    return length === -1 ? null : this.take(length);
  }

  /** A null is empty. */
  string(): string {
    return this.takeOrNull(this.isCompact ? this.unsignedVarint() - 1 : this.int16())?.toString() ?? '';
  }

  /** A null is empty. */
  array<Item>(readItem: () => Item): Item[] {
    const length = this.isCompact ? this.unsignedVarint() - 1 : this.int32();
    if (length > this.left) throw malformed('a list is longer than its message');
    return Array.from({ length }, readItem);
  }

  /** Gives `value` once it has passed the end of its structure. */
  end<Value>(value: Value): Value {
    for (let tags = this.isCompact ? this.unsignedVarint() : 0; tags > 0; tags--) {
      this.unsignedVarint();
      this.skip(this.unsignedVarint());
    }
    return value;
  }

  /** Gives the position before. */
  skip(length: number): number {
    if (length < 0 || length > this.left) throw malformed('the data is cut short');
    this.at += length;
    return this.at - length;
  }
}

export const int8 = (value: number): Buffer => Buffer.of(value);
export const int16 = (value: number): Buffer => int32(value).subarray(2);
export const int32 = (value: number): Buffer => int64(value).subarray(4);

export function int64(value: number): Buffer {
  const buffer = Buffer.alloc(8);
  buffer.writeBigInt64BE(BigInt(value));
  return buffer;
}

export function string(text: string): Buffer {
  return Buffer.concat([int16(Buffer.byteLength(text)), Buffer.from(text)]);
}

/** For text of under 16,383 bytes. */
export function compactString(text: string): Buffer {
  const length = Buffer.byteLength(text) + 1;
  const prefix = length < 128 ? [length] : [(length & 127) | 128, length >> 7];
  return Buffer.concat([Buffer.from(prefix), Buffer.from(text)]);
}

/** Each item is the fields of one structure. */
export function array(items: readonly (readonly Buffer[])[]): Buffer {
  return Buffer.concat([int32(items.length), ...items.flat()]);
}
