import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { crowdMemory, newTable, range } from './support.js';

const ROWS = [
  { k: 'b', v: 2 },
  { k: 'a', v: 3 },
  { k: null, v: 4 },
  { k: 'b', v: 5 },
  { k: null, v: 6 },
  { k: 'a', v: 7 },
  { k: 'b', v: 8 },
];
const FILLER = range(0, 2000).map((at) => ({ k: `filler ${at}`, v: 0 }));

describe.each([
  ['in memory', false],
  ['sorted', true],
])('repeated keys, %s', (_, isCrowded) => {
  async function setUp() {
    const table = await newTable([{ k: 'a', v: 1 }], {}, isCrowded ? { memory_limit: '1MB' } : {});
    if (isCrowded) crowdMemory(table);
    const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => emit.mockRestore());
    return {
      merge: (rows, options) => table.merge([...rows, ...FILLER], { on: 'k', ...options }),
      values: async () => (await table.scan({ where: 'v > 0' }).toArray()).map(({ v }) => v).sort(),
      warnings: () => emit.mock.calls.map(([message]) => message),
    };
  }

  it.each([
    ['first', [2, 3, 4, 6]],
    ['last', [4, 6, 7, 8]],
  ])('uses the %s of each, and every null', async (whenRepeated, expected) => {
    const { merge, values, warnings } = await setUp();
    expect(await merge(ROWS, { whenRepeated })).toMatchObject({ inserted: 2003, updated: 1, deleted: 0 });
    expect([await values(), warnings()]).toEqual([expected, []]);
  });

  it('refuses them if asked', async () => {
    const { merge, values } = await setUp();
    await expect(merge(ROWS.slice(0, 5), { whenRepeated: 'fail' })).rejects.toThrow('rows 0 and 3 both have the key b');
    await expect(merge(ROWS, { whenRepeated: 'all' })).rejects.toThrow("'whenRepeated' must be one of");
    expect(await values()).toEqual([1]);
  });

  it('otherwise inserts them all, as Lance does, and warns only then', async () => {
    const { merge, values, warnings } = await setUp();
    await merge(ROWS.slice(0, 5), { whenNotMatched: 'ignore' });
    expect(warnings()).toEqual([]);
    await merge(ROWS.slice(0, 5));
    expect(await values()).toEqual([2, 3, 4, 5, 6]);
    expect(warnings()).toEqual([expect.stringMatching(/several rows with the same k.*whenRepeated/)]);
  });
});
