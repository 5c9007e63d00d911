import { corrupt } from '../../errors.js';
import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';

/** Regroups values into their first bytes, then their second bytes, and so on, which helps floats compress. */
export function splitStreams(values: Uint8Array, valueBytes: number): Uint8Array {
  const count = countValues(values, valueBytes);
  const streams = new Uint8Array(values.length);
  const step = Math.ceil(WINDOW_BYTES / valueBytes);
  for (let first = 0; first < count; first += step) {
    const length = Math.min(step, count - first);
    const space = Workspace.open(2 * length * valueBytes);
    const from = space.copyIn(values.subarray(first * valueBytes, (first + length) * valueBytes));
    const to = space.allocate(length * valueBytes);
    space.kernels.splitStreams(from, length, valueBytes, to);
    for (let byte = 0; byte < valueBytes; byte++) {
      streams.set(space.view(to + byte * length, length), byte * count + first);
    }
  }
  return streams;
}

export function joinStreams(streams: Uint8Array, valueBytes: number): Uint8Array {
  const count = countValues(streams, valueBytes);
  const values = new Uint8Array(streams.length);
  const step = Math.ceil(WINDOW_BYTES / valueBytes);
  for (let first = 0; first < count; first += step) {
    const length = Math.min(step, count - first);
    const space = Workspace.open(2 * length * valueBytes);
    const from = space.allocate(length * valueBytes);
    const to = space.allocate(length * valueBytes);
    for (let byte = 0; byte < valueBytes; byte++) {
      const start = byte * count + first;
      space.bytes.set(streams.subarray(start, start + length), from + byte * length);
    }
    space.kernels.joinStreams(from, length, valueBytes, to);
    values.set(space.view(to, length * valueBytes), first * valueBytes);
  }
  return values;
}

function countValues(bytes: Uint8Array, valueBytes: number): number {
  if (!Number.isInteger(valueBytes) || valueBytes < 1 || bytes.length % valueBytes !== 0) {
    throw corrupt(`Byte streams of ${bytes.length} bytes do not hold whole values of ${valueBytes} bytes`);
  }
  return bytes.length / valueBytes;
}
