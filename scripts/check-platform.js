// Fails when code that must also run on the web uses something of Node's, or when a file and its twin differ in exports.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const packages = fileURLToPath(new URL('../packages', import.meta.url));
const FOR_THE_WEB = ['core', 'namespace-dir', 'namespace-rest'];
/** Only files that have a twin import these, and the build for the web fails if that changes. */
const BEHIND_TWINS = /^(generated|platform|store[/\\](local|hdfs|s3))[/\\]/;
const NODE_ONLY = /'node:[\w/]+'|\b(?:Buffer|setImmediate|NodeJS)\b|\bprocess\.\w+|\.unref\(/;

const codeOf = (file) => readFileSync(file, 'utf8').replace(/\/\*.*?\*\/|(?<=^|\s)\/\/[^\n]*/gs, '');

function valuesExportedBy(code) {
  const declared = code.matchAll(/^export (?:async )?(?:function\*?|const|let|class) (\w+)/gm);
  const listed = [...code.matchAll(/^export \{([^}]*)\}/gm)].flatMap(([, list]) => list.split(','));
  const names = listed.filter((name) => !/^\s*(type |$)/.test(name)).map((name) => name.trim().split(' ').at(-1));
  return [...Array.from(declared, ([, name]) => name), ...names];
}

function problemOf(file, name) {
  const twin = file.replace(/\.ts$/, '.web.ts');
  if (existsSync(twin)) {
    const offered = valuesExportedBy(codeOf(twin));
    const missing = valuesExportedBy(codeOf(file)).filter((each) => !offered.includes(each));
    return missing.length > 0 ? `its .web.ts twin lacks ${missing.join(', ')}` : undefined;
  }
  const [found] =
    (BEHIND_TWINS.test(name) && !name.endsWith('.web.ts') ? undefined : NODE_ONLY.exec(codeOf(file))) ?? [];
  return found && `${found} is Node's own. Use a file that has a .web.ts twin, such as those of core's platform/`;
}

for (const folder of FOR_THE_WEB.map((name) => join(packages, name, 'src'))) {
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith('.ts'))) {
    const problem = problemOf(join(folder, name), name);
    if (problem === undefined) continue;
    console.error(`${relative(process.cwd(), join(folder, name))}: ${problem}`);
    process.exitCode = 1;
  }
}
