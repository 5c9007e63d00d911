import type { Yielder } from '@pennon/core/internal';

/** Copying this much to or from a socket takes well under a millisecond. */
const CHUNK_BYTES = 256 << 10;

/** The same bytes, within a tenant's share of the event loop. Sockets would otherwise take as much of each turn as they like. */
export async function* paced(chunks: AsyncIterable<Uint8Array>, yielder: Yielder): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += CHUNK_BYTES) {
      await yielder.step();
      yield chunk.subarray(start, start + CHUNK_BYTES);
    }
  }
}
