import { randomUUID } from 'node:crypto';
import { type PartRules, type PartUpload, readBody } from '@pennon/core/store';
import type { Container, Reading } from './container.js';
import { notAzureAnswer } from './errors.js';

const MAX_BLOCKS = 50_000;
const MAX_BLOCK_BYTES = 4000 * 2 ** 20;
const BLOCKS_PER_STEP = 1000;
const STEP_BYTES = 5 << 20;

/** The answer to any request that stores something. */
export const STORED: Reading<void> = {
  async read({ status, headers, body }) {
    await readBody(body);
    if (status !== 201 || headers['x-ms-request-id'] === undefined) throw notAzureAnswer();
  },
};

/** Blocks grow, so that those which a blob may have hold terabytes while a small file needs little memory. */
export function blockRules(initialSize: number): PartRules {
  return {
    maxParts: MAX_BLOCKS,
    sizeOf: (index) => Math.min(MAX_BLOCK_BYTES, initialSize + Math.floor(index / BLOCKS_PER_STEP) * STEP_BYTES),
  };
}

/** Blocks are staged under the blob's name, and one last request makes the blob of them. Each is safe to repeat. */
export function beginBlocks(container: Container, blob: string): PartUpload {
  // A blob's ids must have one length, and must differ from those of another upload to the same name.
  const upload = randomUUID();
  const ids: string[] = [];
  return {
    sendPart(index, body, signal) {
      ids[index] = btoa(`${upload}-${String(index).padStart(5, '0')}`);
      const query = { comp: 'block', blockid: ids[index] };
      return container.call('write', blob, { method: 'PUT', blob, query, body }, signal, STORED);
    },
    complete(signal) {
      const blocks = ids.map((id) => `<Latest>${id}</Latest>`).join('');
      const body = Buffer.from(`<?xml version="1.0" encoding="utf-8"?><BlockList>${blocks}</BlockList>`);
      return container.call('write', blob, { method: 'PUT', blob, query: { comp: 'blocklist' }, body }, signal, STORED);
    },
    // Azure has no request for this. It drops staged blocks after a week.
    abort: async () => {},
  };
}
