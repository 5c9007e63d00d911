// Compiles a package's assembly/ into its src/generated/kernels.ts. The binary is embedded as text, so bundled apps need
// no asset file.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const FLAGS = '-O3 --noAssert --runtime stub --enable simd --bindings raw'.split(' ');

/** `asc` is the package's AssemblyScript compiler, and `members` are the module's exports other than functions. */
export async function compileKernels(asc, root, { flags, members = [] }) {
  const outputs = new Map();
  const { error } = await asc.main(
    ['assembly/index.ts', '--baseDir', fileURLToPath(root), '--outFile', 'k.wasm', ...FLAGS, ...flags],
    { stderr: process.stderr, writeFile: (name, contents) => void outputs.set(name, contents) },
  );
  if (error) throw error;

  const signatures = [...outputs.get('k.d.ts').matchAll(/export function (.+)/g)].map((match) => match[1]);
  const folder = new URL('src/generated/', root);
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    new URL('kernels.ts', folder),
    `// Generated from assembly/ by scripts/build-wasm.js.
export interface Kernels {
  ${[...members, ...signatures].join('\n  ')}
}

export const KERNELS_BASE64: string = '${Buffer.from(outputs.get('k.wasm')).toString('base64')}';
`,
  );
}
