// Compiles assembly/ into src/generated/kernels.ts. The binary is embedded as text, so bundled apps need no asset file.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const FLAGS = '-O3 --noAssert --runtime stub --enable simd --bindings raw --use abort= --disableWarning 201'.split(' ');

const outputs = new Map();
const { error } = await asc.main(
  ['assembly/index.ts', '--baseDir', fileURLToPath(new URL('..', import.meta.url)), '--outFile', 'k.wasm', ...FLAGS],
  { stderr: process.stderr, writeFile: (name, contents) => void outputs.set(name, contents) },
);
if (error) throw error;

const signatures = [...outputs.get('k.d.ts').matchAll(/export function (.+)/g)].map((match) => `  ${match[1]}`);
const folder = new URL('../src/generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(
  new URL('kernels.ts', folder),
  `// Generated from assembly/ by scripts/build-wasm.js.
export interface Kernels {
  readonly memory: WebAssembly.Memory;
${signatures.join('\n')}
}

export const KERNELS_BASE64: string = '${Buffer.from(outputs.get('k.wasm')).toString('base64')}';
`,
);
