// Fails when an import points the wrong way: up core's layers, or between packages that must not know each other.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import './check-platform.js';
import { importsUnder } from './imports.js';

const packages = fileURLToPath(new URL('../packages', import.meta.url));

/** A layer may import from its own line and from those below it. */
const LAYERS = [
  ['internal-bundle.ts'],
  ['index.ts', 'adapter.ts', 'store.ts', 'internal.ts', 'arrow.ts', 'delegate.ts', 'primitives.ts', 'worker.ts'],
  ['catalog'],
  ['table'],
  ['delegate'],
  ['maintain'],
  ['change'],
  ['write'],
  ['query'],
  ['indices'],
  ['read'],
  ['handle'],
  ['sort'],
  ['commit'],
  ['file'],
  ['expr'],
  ['arrow'],
  ['store'],
  ['cache'],
  ['options'],
  ['wasm'],
  ['exec'],
  ['warnings.ts', 'protobuf.ts'],
  ['platform'],
  ['errors.ts', 'primitives', 'generated'],
];

const DOCUMENTED = /^@pennon\/([\w-]+|core\/(adapter|store))$/;

function layerOf(file) {
  const [top] = relative(join(packages, 'core/src'), file).replace(/\.js$/, '.ts').split(sep);
  return { top, depth: LAYERS.findIndex((layer) => layer.includes(top)) };
}

function layerProblem(file, targetFile) {
  const [from, to] = [layerOf(file), layerOf(targetFile)];
  if (from.depth < 0) return `${from.top} is in no layer`;
  const [, store] = /store[/\\](?!remote)(\w+)[/\\]/.exec(relative(packages, file)) ?? [];
  if (store && dirname(targetFile) !== dirname(file) && !targetFile.endsWith(join('store', 'kit.js')))
    return "a store may import only its own files and kit.ts, which is what a stranger's store has";
  return to.depth < from.depth ? `${from.top} may not import from ${to.top}` : undefined;
}

function packageProblem(name, manifest, target) {
  const dependency = target.match(/^(@[^/]+\/)?[^/]+/)[0];
  if (name === 'core' && dependency.startsWith('@pennon/')) return 'core may not import another package';
  const isAdapter = (folder) => folder.startsWith('namespace-') && folder !== 'namespace-testkit';
  if (isAdapter(name) && isAdapter(dependency.replace('@pennon/', ''))) return 'an adapter may not import another';
  if (/^(namespace-|hive-metastore$)/.test(name) && target.startsWith('@pennon/') && !DOCUMENTED.test(target))
    return "an adapter may import only what a stranger's can";
  const declared = { ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.optionalDependencies };
  return dependency in declared || dependency === manifest.name ? undefined : `${dependency} is not a dependency`;
}

function problemOf(name, manifest, { file, target }) {
  if (target.startsWith('node:')) return undefined;
  if (!target.startsWith('.')) return packageProblem(name, manifest, target);
  const targetFile = join(dirname(file), target);
  if (!targetFile.startsWith(join(packages, name) + sep)) return 'a relative import leaves its package';
  return name === 'core' ? layerProblem(file, targetFile) : undefined;
}

for (const name of readdirSync(packages)) {
  if (!existsSync(join(packages, name, 'package.json'))) continue;
  const manifest = JSON.parse(readFileSync(join(packages, name, 'package.json'), 'utf8'));
  for (const found of importsUnder(join(packages, name, 'src'))) {
    const problem = problemOf(name, manifest, found);
    if (problem === undefined) continue;
    console.error(`${relative(process.cwd(), found.file)}: ${problem} ('${found.target}')`);
    process.exitCode = 1;
  }
}
