// Makes dist/worker.mjs: one file that needs nothing but Node, for the executors.
import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { inlinedLicenses } from '../../../scripts/inlined-licenses.js';

const own = (path) => fileURLToPath(new URL(path, import.meta.url));

const { outputFiles } = await build({
  entryPoints: [own('worker-entry.js')],
  bundle: true,
  plugins: [inlinedLicenses],
  write: false,
  minifyWhitespace: true,
  minifySyntax: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  external: ['kerberos'],
  banner: {
    js: "import { createRequire as __pennonRequire } from 'node:module'; const require = __pennonRequire(import.meta.url);",
  },
  logLevel: 'warning',
  logOverride: { 'import-is-undefined': 'error' },
});
const [{ contents }] = outputFiles;
await writeFile(own('../dist/worker.mjs'), contents);
await writeFile(own('../dist/worker.sha256'), createHash('sha256').update(contents).digest('hex'));
