import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Side } from '../../engines/case.js';
import { NO_ANSWER } from '../../engines/engine.js';
import type { CASES } from './cases.js';

const PIECE_BYTES = 8 << 20;

/** The limit: the same bytes through Node's file API, with no format at all. */
export const side: Side<typeof CASES> = {
  async scanVectors({ data }) {
    const path = join(data, 'vectors.arrow');
    return async () => {
      const file = await open(path);
      const pieces = Array.from({ length: Math.ceil(statSync(path).size / PIECE_BYTES) }, (_, piece) =>
        file.read(Buffer.allocUnsafeSlow(PIECE_BYTES), 0, PIECE_BYTES, piece * PIECE_BYTES),
      );
      await Promise.all(pieces);
      await file.close();
      return NO_ANSWER;
    };
  },
};
