// Core for the web. Its WebAssembly is behind package.json's `imports`: as text for a browser, so that an app needs no asset
// file, and as .wasm files for an edge runtime, which compiles nothing at run time.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildWeb, namesIn, writeWeb } from '../../../scripts/build-web.js';
import { KERNELS_BASE64 } from '../dist/generated/kernels.js';
import { STEMMER_NUMBERS, STEMMERS_BASE64 } from '../dist/generated/stemmers.js';

const REPLACED = {
  'wasm/kernels-module.js': "export * from '#kernels';\n",
  'wasm/stemmers-module.js': "export * from '#stemmers';\n",
  'generated/worker-source.js': "export const WORKER_SOURCE = '';\n",
};
const FACADE = /^(table|catalog)\//;
const FOR_WRITERS = /^(change|write|maintain|delegate)\/|^commit\/commit\.js$/;

/** Lets the facade load what changes a table on first use. Node does not, since each further file costs it more than that saves. */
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

const [kernels, stemmers] = [KERNELS_BASE64, STEMMERS_BASE64].map((text) => Buffer.from(text, 'base64'));
const licence = /\/\*!.*?\*\//s.exec(readFileSync('dist/generated/stemmers.js', 'utf8'))[0];
const numbers = `${licence}\nexport const STEMMER_NUMBERS = ${JSON.stringify(STEMMER_NUMBERS)};\n`;
const decoding = "import { encodeText } from '../platform/bytes.js';\n";
const bytesOf = (bytes) => `encodeText('${bytes.toString('base64')}', 'base64')`;

writeWeb('wasm/kernels.wasm', kernels);
writeWeb('wasm/stemmers.wasm', stemmers);
writeWeb(
  'wasm/kernels.js',
  `${decoding}export const compileKernels = () => new WebAssembly.Module(${bytesOf(kernels)});\n`,
);
// Base64 hides from gzip what repeats, so these are compressed first.
writeWeb(
  'wasm/stemmers.js',
  `${decoding}${numbers}export async function compileStemmers() {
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
