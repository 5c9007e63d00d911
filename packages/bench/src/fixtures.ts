import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import { runPython } from '@pennon/test-infra';

/** Calls a function of `test-infra/python/bench_*.py`. */
export function callPython<T>(module: string, name: string, argument: unknown): Promise<T> {
  return runPython<T>(`import ${module}; result = ${module}.${name}(input)`, argument, 'bench');
}

/** Lance writes all that the benchmark reads. What an earlier run left in `data` is used again. */
export async function makeFixture(fixture: string, data: string, family?: string): Promise<void> {
  const marker = join(data, `${fixture}.done`);
  if (existsSync(marker)) return;
  if (fixture === 'namespace') await fillNamespace(join(data, 'namespace'));
  await callPython('bench_fixtures', 'make', { fixture, data, family });
  writeFileSync(marker, '');
}

/** Lance rewrites its list of tables for each new one, so it adds only the last, and thereby writes the list. */
async function fillNamespace(root: string): Promise<void> {
  rmSync(root, { recursive: true, force: true });
  const catalog = await openCatalog({ impl: 'dir', root, syncWrites: false });
  await catalog.createNamespace('many');
  for (let start = 1; start < 10_000; start += 909) {
    await Promise.all(
      Array.from({ length: 909 }, (_, at) => catalog.createTable(['many', `t${start + at}`], [{ at }])),
    );
  }
  await catalog.close();
}
