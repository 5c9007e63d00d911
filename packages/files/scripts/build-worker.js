// Joins src/worker.ts and all that its tasks use into src/generated/worker-source.ts, the bundle that core's workers get.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { inlinedLicenses } from '../../../scripts/inlined-licenses.js';

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));

const { outputFiles } = await build({
  entryPoints: [pathOf('../src/worker.ts')],
  // From its sources, only the few modules that are used come along.
  alias: { '@pennon/core/internal/arrow': pathOf('../../core/src/arrow.ts') },
  bundle: true,
  plugins: [inlinedLicenses],
  minify: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  write: false,
  external: ['*/worker-source.js'],
});
writeFileSync(
  pathOf('../src/generated/worker-source.ts'),
  `// Generated from src/worker.ts by scripts/build-worker.js.
export const WORKER_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};
`,
);
