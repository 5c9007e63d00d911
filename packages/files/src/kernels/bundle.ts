export async function workerBundle(): Promise<string> {
  return (await import('../generated/worker-source.js')).WORKER_SOURCE;
}

/** A shorter array is quicker to copy than to move. */
const LEAST_MOVED_BYTES = 4096;

/** The buffers of the typed arrays anywhere within `value`. */
export function buffersWithin(value: unknown, found: ArrayBuffer[] = []): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer.byteLength >= LEAST_MOVED_BYTES) found.push(value.buffer as ArrayBuffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const member of value instanceof Map ? value.values() : Object.values(value)) buffersWithin(member, found);
  }
  return found;
}
