import { inspect } from 'node:util';
import * as real from '@lancedb/lancedb';
import { expect, it } from 'vitest';
import * as ours from '../src/index.js';
import { programOf } from './programs.js';
import { plain, roughly, temporaryFolder } from './support.js';

const [FIRST, COUNT] = (process.env.PENNON_SEEDS ?? '1,16').split(',').map(Number);
/** The words that programs look for in the SDK's errors. */
const KNOWN_WORDS =
  /Table '\w+' was not found|already exists|Invalid table name|not in schema|No vector column|Failed to infer data/;

function outcomeOf(running) {
  return running.then(
    (result) => ({ result }),
    (error) => ({ failed: true, error }),
  );
}

it.each(Array.from({ length: COUNT }, (_, at) => FIRST + at))('program %i does the same on both', async (seed) => {
  const sides = await Promise.all([real, ours].map(async (sdk) => ({ sdk, db: await sdk.connect(temporaryFolder()) })));
  const done = [];
  for (const [name, given, step] of programOf(seed, 40)) {
    done.push(name);
    const [theirs, mine] = [await outcomeOf(step(sides[0], given)), await outcomeOf(step(sides[1], given))];
    const errors = [theirs, mine].map(({ error }) => error?.message).join('\n');
    const title = `${done.join(' ')} ${inspect(given, { depth: 4, compact: 9, breakLength: 2000 })}\n${errors}`;
    expect({ ...mine, error: undefined }, title).toEqual(roughly({ ...theirs, error: undefined }));
    if (name !== 'tag' && name !== 'columns')
      expect(mine.error?.message ?? '', title).toContain(KNOWN_WORDS.exec(theirs.error?.message)?.[0] ?? '');
    if (theirs.failed) for (const side of sides) await side.t.checkoutLatest();
  }

  // Each reads what the other wrote.
  const rowsIn = async (sdk, { t }) => {
    const folder = /uri=(.*)\/t\.lance/.exec(t.display())[1];
    return plain(await (await (await sdk.connect(folder)).openTable('t')).query().toArray()).sort(
      (a, b) => a.id - b.id,
    );
  };
  expect(await rowsIn(real, sides[1])).toEqual(await rowsIn(ours, sides[0]));
});
