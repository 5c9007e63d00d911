/** Starts and ends the file format. */
export const MAGIC = Uint8Array.from('ARROW1', (letter) => letter.charCodeAt(0));
/** Comes before the length of each message header. A length of 0 ends the stream. */
export const CONTINUATION = -1;
export const ALIGNMENT = 8;

export function paddingAfter(size: number): number {
  return -size & (ALIGNMENT - 1);
}

export function hasMagicAt(bytes: Uint8Array, at: number): boolean {
  return MAGIC.every((byte, i) => bytes[at + i] === byte);
}

export function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

export function int32Bytes(...values: number[]): Uint8Array {
  return new Uint8Array(Int32Array.from(values).buffer);
}
