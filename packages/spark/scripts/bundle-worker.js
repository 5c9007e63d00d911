// Makes dist/worker.mjs: one file that needs nothing but Node, for the executors.
import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const own = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Two packages are loaded in ways that a bundler cannot follow. */
const inlining = {
  name: 'inlining',
  setup({ onLoad }) {
    onLoad({ filter: /expr[\\/]functions[\\/]regexp\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace('createRequire(import.meta.url)', 'require'),
    }));
    // Its build for browsers has the WebAssembly within it.
    onLoad({ filter: /roaring-wasm[\\/]index\.js$/ }, async ({ path }) => ({
      contents: await readFile(join(dirname(path), 'browser', 'index.mjs')),
    }));
  },
};

const { outputFiles } = await build({
  entryPoints: [own('worker-entry.js')],
  bundle: true,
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
  plugins: [inlining],
  logLevel: 'warning',
  logOverride: { 'import-is-undefined': 'error' },
});
const [{ contents }] = outputFiles;
await writeFile(own('../dist/worker.mjs'), contents);
await writeFile(own('../dist/worker.sha256'), createHash('sha256').update(contents).digest('hex'));
