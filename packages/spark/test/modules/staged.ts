// Does what a test arranges through files in `folder`: it fails, dies or waits at the row `at`.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export default async function staged(batch, { folder, at, act, column = 'twice' }) {
  const ids: number[] = [...batch.getChild('id')].map(Number);
  if (ids.includes(at)) {
    if (act === 'throw') throw new Error('no model for this row');
    const began = join(folder, 'began');
    if (!existsSync(began)) {
      writeFileSync(began, JSON.stringify({ pid: process.pid, cwd: process.cwd() }));
      if (act === 'die') process.exit(3);
      while (act === 'spin');
      while (!existsSync(join(folder, 'go'))) await sleep(20);
    }
  }
  return ids.map((id) => ({ [column]: id * 2, [`${column}_on`]: process.cwd() }));
}
