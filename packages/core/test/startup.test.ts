import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

it("starts without Arrow's IPC, tables and builders", () => {
  const absWorkingDir = fileURLToPath(new URL('../src', import.meta.url));
  const entryPoints = ['index.ts', 'adapter.ts'];
  const build = { absWorkingDir, entryPoints, outdir: 'unused', write: false, metafile: true, packages: 'external' };
  const { inputs } = buildSync({ ...build, bundle: true, platform: 'node', format: 'esm', splitting: true }).metafile;
  const loaded = new Set(entryPoints);
  for (const file of loaded)
    for (const { path, kind } of inputs[file]?.imports ?? []) if (kind === 'import-statement') loaded.add(path);
  expect(loaded).toContain('arrow/on-demand.ts');
  expect([...loaded].filter((file) => /^arrow\/(ipc[./]|record-batch)|^apache-arrow\//.test(file))).toEqual([]);
});
