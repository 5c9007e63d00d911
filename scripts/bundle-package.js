// Joins the compiled modules of the package in the working folder into dist/bundle, which its `exports` name.
// Node takes about a millisecond for each module that it loads, which adds up to most of a short program's run.
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { inlinedLicenses } from './inlined-licenses.js';
import { oneMainChunk } from './one-main-chunk.js';

// The positionals name further entries, which a process or a thread starts from.
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'one-main-chunk': { type: 'boolean' }, inline: { type: 'string', multiple: true, default: [] } },
});
const { exports, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = [...new Set(Object.values(exports).map((entry) => entry.default)), ...positionals];

/** The packages named by `--inline` are many modules, of which little is used. The rest stay the application's own. */
const externalPackages = {
  name: 'external-packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) => {
      const isInline = values.inline.some((name) => `${path}/`.startsWith(`${name}/`));
      return isInline ? undefined : { path, external: true };
    });
  },
};

/**
 * Takes each name from the module of apache-arrow that defines it, and not from the index, which loads them all. They are
 * still the application's copy.
 */
function arrowByModule() {
  const index = createRequire(resolve('package.json')).resolve('apache-arrow/Arrow').replace(/\.js$/, '.mjs');
  const parts = [...readFileSync(index, 'utf8').matchAll(/^export (\{.*\}) from '\.\/(.*)\.mjs';$/gm)];
  const modules = new Map(parts.map(([, names, file]) => [file, names]));
  const contentsOf = (file) => {
    if (modules.has(file)) return `export ${modules.get(file)} from 'apache-arrow/${file}';`;
    if (file === 'util') return "export { util } from 'apache-arrow/Arrow';";
    return [...modules.keys(), 'util'].map((each) => `export * from 'arrow-part:${each}';`).join('\n');
  };
  return {
    name: 'arrow-by-module',
    setup(bundler) {
      bundler.onResolve({ filter: /^(apache-arrow$|arrow-part:)/ }, ({ path, kind }) =>
        kind === 'import-statement' ? { path, namespace: 'arrow', sideEffects: false } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: 'arrow' }, ({ path }) => ({ contents: contentsOf(path.split(':')[1]) }));
    },
  };
}

rmSync('dist/bundle', { recursive: true, force: true });
await build({
  entryPoints: entries.map((entry) => `./dist/${basename(entry)}`),
  outdir: 'dist/bundle',
  bundle: true,
  // What the sources import on first use stays apart.
  splitting: true,
  plugins: [
    ...('apache-arrow' in dependencies ? [arrowByModule()] : []),
    externalPackages,
    inlinedLicenses,
    ...(values['one-main-chunk'] ? [oneMainChunk('dist/index.js')] : []),
  ],
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
  // `oneMainChunk` needs its imports only while the chunks are cut.
  logOverride: { 'ignored-bare-import': 'silent' },
});
