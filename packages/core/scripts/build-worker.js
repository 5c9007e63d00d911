// Joins src/worker.ts and all that its tasks use into src/generated/worker-source.ts. A thread is started from that text,
// so bundled apps need no asset file.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { inlinedLicenses } from '../../../scripts/inlined-licenses.js';

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL('../src/worker.ts', import.meta.url))],
  bundle: true,
  plugins: [inlinedLicenses],
  minify: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  write: false,
  // A task starts no workers of its own.
  external: ['*/worker-source.js'],
});
writeFileSync(
  new URL('../src/generated/worker-source.ts', import.meta.url),
  `// Generated from src/worker.ts by scripts/build-worker.js.
export const WORKER_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};
`,
);
