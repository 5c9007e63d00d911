// Core for the web. Its WebAssembly is behind package.json's `imports`: as text for a browser, so that an app needs no asset
// file, and as .wasm files for an edge runtime, which compiles nothing at run time.
import { readFileSync, rmSync } from 'node:fs';
import { basename, posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { buildWeb, namesIn, writeWeb } from '../../../scripts/build-web.js';
import { oneMainChunk } from '../../../scripts/one-main-chunk.js';
import { KERNELS_BASE64 } from '../dist/generated/kernels.js';
import { STEMMER_NUMBERS, STEMMERS_BASE64 } from '../dist/generated/stemmers.js';

const REPLACED = {
  'wasm/kernels-module.js': "export { compileKernels } from '#kernels';\n",
  'wasm/stemmers-module.js': "export { compileStemmers, STEMMER_NUMBERS } from '#stemmers';\n",
  'generated/worker-source.js': "export const loadWorkerSource = async () => '';\n",
};
const FACADE = /^(table|catalog|indices)\/|^maintain\/policy\.js$/;
const FOR_WRITERS =
  /^(change|write|maintain|delegate)\/|^commit\/commit\.js$|^(table|catalog)\/(clone|history)|^indices\/.*(build|writer)\.js$/;

/** Lets the facade and the indices load what changes a table on first use. Node does not, since each further file costs it more than that saves. */
function putOffWriters(code, name) {
  return code.replace(/^import \{([^}]*)\} from '(\.[^']+)';/gm, (line, list, specifier) => {
    const target = posix.join(posix.dirname(name), specifier);
    if (!FOR_WRITERS.test(target)) return line;
    const declarations = readFileSync(`dist/${target.replace(/\.js$/, '.d.ts')}`, 'utf8').split(/^(?=export )/m);
    const givesPromise = (each) =>
      declarations.some((text) => new RegExp(`^export declare function ${each}\\b.*\\): Promise<`, 's').test(text));
    const names = namesIn(list).map((each) => each.split(' as '));
    if (!names.every(([own]) => givesPromise(own))) return line;
    const stubOf = ([own, local = own]) =>
      `async function ${local}(...args) { return (await import('${specifier}')).${own}(...args); }`;
    return names.map(stubOf).join('\n');
  });
}

buildWeb((code, name) => REPLACED[name] ?? (FACADE.test(name) ? putOffWriters(code, name) : code));

// An app's bundler would cut the modules into a hundred small files, which compress badly. It cannot cut a chunk.
const { outputFiles } = await build({
  entryPoints: ['index', 'adapter', 'store'].map((name) => `./dist/web/${name}.js`),
  outdir: 'dist/web',
  write: false,
  allowOverwrite: true,
  bundle: true,
  splitting: true,
  plugins: [oneMainChunk('dist/web/index.js')],
  packages: 'external',
  external: ['#*'],
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
  logOverride: { 'ignored-bare-import': 'silent', 'import-is-undefined': 'error' },
});
rmSync('dist/web', { recursive: true });
// No chunk has side effects, and bundlers warn of each import that is only for them.
for (const { path, text } of outputFiles) writeWeb(basename(path), text.replace(/^import "\.\/.*\n/gm, ''));

const [kernels, stemmers] = [KERNELS_BASE64, STEMMERS_BASE64].map((text) => Buffer.from(text, 'base64'));
const licence = /\/\*!.*?\*\//s.exec(readFileSync('dist/generated/stemmers.js', 'utf8'))[0];
const numbers = `${licence}\nexport const STEMMER_NUMBERS = ${JSON.stringify(STEMMER_NUMBERS)};\n`;
const bytesOf = (bytes) => `Uint8Array.from(atob('${bytes.toString('base64')}'), (byte) => byte.charCodeAt(0))`;

writeWeb('wasm/kernels.wasm', kernels);
writeWeb('wasm/stemmers.wasm', stemmers);
// Base64 hides from gzip what repeats. So the kernels, which are needed without a wait, are in hex, and the stemmers are
// compressed first.
writeWeb(
  'wasm/kernels.js',
  `export function compileKernels() {
  const [hex, bytes] = ['${kernels.toString('hex')}', new Uint8Array(${kernels.length})];
  for (let at = 0; at < bytes.length; at++) bytes[at] = parseInt(hex.slice(2 * at, 2 * at + 2), 16);
  return new WebAssembly.Module(bytes);
}
`,
);
writeWeb(
  'wasm/stemmers.js',
  `${numbers}export async function compileStemmers() {
  const stream = new Blob([${bytesOf(gzipSync(stemmers, { level: 9 }))}]).stream();
  return WebAssembly.compile(await new Response(stream.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer());
}
`,
);
for (const [runtime, query] of Object.entries({ workerd: '', 'edge-light': '?module' })) {
  const importOf = (name) => `import compiled from './${name}.wasm${query}';\n`;
  writeWeb(`wasm/kernels.${runtime}.js`, `${importOf('kernels')}export const compileKernels = () => compiled;\n`);
  writeWeb(
    `wasm/stemmers.${runtime}.js`,
    `${importOf('stemmers')}${numbers}export const compileStemmers = async () => compiled;\n`,
  );
}
