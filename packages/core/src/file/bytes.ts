import { corrupt, messageOf } from '../errors.js';

/** `LANC` as a little-endian u32: the last bytes of every data file and manifest. */
export const MAGIC = 0x434e414c;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function bitsFor(max: number): number {
  return 32 - Math.clz32(max);
}

/** Exact up to 2^53, which no true size or position reaches. */
export function getUint64(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}

export function setUint64(view: DataView, at: number, value: number): void {
  view.setUint32(at, value % 2 ** 32, true);
  view.setUint32(at + 4, Math.floor(value / 2 ** 32), true);
}

export function decodeMessage<T>(codec: { decode(bytes: Uint8Array): T }, bytes: Uint8Array, what: string): T {
  try {
    return codec.decode(bytes);
  } catch (error) {
    throw corrupt(`${what} is damaged (${messageOf(error)})`);
  }
}
