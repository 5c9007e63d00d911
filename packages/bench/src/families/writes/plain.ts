import { readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Side } from '../../engines/case.js';
import { NO_ANSWER } from '../../engines/engine.js';
import type { CASES } from './cases.js';

/** The limit: the same bytes through Node's file API, with no format at all. */
export const side: Side<typeof CASES> = {
  async writeVectors({ data, scratch }) {
    const bytes = readFileSync(join(data, 'vectors.arrow'));
    return async () => {
      const file = await open(join(scratch, 'bytes'), 'w');
      await file.write(bytes);
      await file.close();
      return NO_ANSWER;
    };
  },
};
