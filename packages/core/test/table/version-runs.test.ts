import { expect, it } from 'vitest';
import { decodeVersions, encodeVersions } from '../../src/commit/row-ids.js';
import { decodeVersionRuns } from '../../src/commit/version-runs.js';
import { runAtOnce } from '../../src/exec/steps.js';
import { VersionSequence } from '../../src/generated/row_ids.js';
import { Random } from '../support/arbitraries-random.js';

const random = new Random(3);
const versions = Float64Array.from({ length: 20_000 }, (_, row) =>
  row < 300 ? 1 : random.pick([0, 2, 127, 128, 70_000, 2 ** 40 + 5]),
);
const expand = ({ runs }) =>
  runs.flatMap(({ rows: { form }, version }) => Array(form.value.end - form.value.start).fill(version));

it('writes the bytes that the generated code does, and reads them back', () => {
  const bytes = runAtOnce(encodeVersions(versions));
  const message = VersionSequence.decode(bytes);
  expect(Buffer.compare(VersionSequence.encode(message).finish(), bytes)).toBe(0);
  const read = new Float64Array(versions.length);
  expect(runAtOnce(decodeVersionRuns(bytes, read))).toBe(true);
  expect([read.join(), expand(message).join()]).toEqual([versions.join(), versions.join()]);
});

it('takes damaged bytes only where the generated code reads the same', () => {
  const whole = runAtOnce(encodeVersions(versions.subarray(295, 315)));
  for (let turn = 0; turn < 2000; turn++) {
    const bytes = whole.slice(0, random.chance(0.2) ? random.below(whole.length) : whole.length);
    bytes[random.below(whole.length)] = random.below(256);
    const read = new Float64Array(20).fill(-1);
    if (!runAtOnce(decodeVersionRuns(bytes, read))) continue;
    expect(read.filter((version) => version >= 0).join()).toBe(expand(VersionSequence.decode(bytes)).join());
  }
  expect(() => runAtOnce(decodeVersions(whole, 19))).toThrow(/more row versions than rows/);
});
