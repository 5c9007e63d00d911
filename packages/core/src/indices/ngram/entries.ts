// While an index is built, each container of a token's rows is one value, which starts with the token and the container's
// place. So sorting the values by their bytes brings them into the order of the file.
import { viewOf } from '../../file/bytes.js';
import type { Container } from '../sets/containers.js';

export const HEADER_BYTES = 12;

export interface Entries {
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

export function writeHeader(view: DataView, at: number, token: number, high: number, key: number, count: number): void {
  view.setUint32(at, token);
  view.setUint32(at + 4, high);
  view.setUint16(at + 8, key);
  view.setUint16(at + 10, count - 1);
}

export function entriesOf(containers: readonly (readonly [token: number, container: Container])[]): Entries {
  const offsets = new Int32Array(containers.length + 1);
  for (const [at, [, { bytes }]] of containers.entries()) offsets[at + 1] = offsets[at] + HEADER_BYTES + bytes.length;
  const bytes = new Uint8Array(offsets[containers.length]);
  const view = viewOf(bytes);
  for (const [at, [token, container]] of containers.entries()) {
    writeHeader(view, offsets[at], token, container.high, container.key, container.count);
    bytes.set(container.bytes, offsets[at] + HEADER_BYTES);
  }
  return { offsets, bytes };
}

export function* readEntries({ offsets, bytes }: Entries): Generator<Container & { readonly token: number }> {
  const view = viewOf(bytes);
  for (let entry = 0; entry + 1 < offsets.length; entry++) {
    const at = offsets[entry];
    yield {
      token: view.getUint32(at),
      high: view.getUint32(at + 4),
      key: view.getUint16(at + 8),
      count: view.getUint16(at + 10) + 1,
      bytes: bytes.subarray(at + HEADER_BYTES, offsets[entry + 1]),
    };
  }
}
