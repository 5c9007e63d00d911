// Converts the built package in the working folder to CommonJS, in dist/cjs, for Jest and for Node before 20.19.
// With --update, it only writes the fields of package.json that lead there.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative, resolve, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { build } from 'esbuild';
import { COMMONJS_FOLDER, commonJsFilesOf, typesOf, withCommonJs } from './commonjs-manifest.js';
import { inlinedLicenses } from './inlined-licenses.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
if (process.argv.includes('--update')) {
  writeFileSync('package.json', `${JSON.stringify(withCommonJs(manifest), null, 2)}\n`);
  process.exit();
}
if (!isDeepStrictEqual(manifest, withCommonJs(manifest))) {
  throw new Error(`Run \`node ../../scripts/build-commonjs.js --update\` in the folder of ${manifest.name}`);
}

const MODULES = join(COMMONJS_FOLDER, 'modules');
const twinOf = (file) => join(MODULES, relative('dist', file));
const specifierOf = (from, to) => JSON.stringify(`./${posix.join(...relative(dirname(from), to).split(sep))}`);

/** A module that a setting names may be of either kind, and may be given as a URL. */
const LOAD_NAMED = `
function loadNamedModule(name) {
  try {
    return __toESM(require(name.startsWith('file:') ? require('node:url').fileURLToPath(name) : name));
  } catch (error) {
    if (error.code === 'ERR_REQUIRE_ESM' || error.code === 'ERR_PACKAGE_PATH_NOT_EXPORTED') return import(name);
    throw error;
  }
}
`;
const NAMED_IMPORT = /__toESM\(require\((?:\s|\/\*.*?\*\/)*(\w+)\s*\)\)/g;

/**
 * Where the CommonJS build serves an `import`, the application's ES module of Arrow must know its results from the start.
 * It is named by its subpath, since test runners that transform this file may have an alias for the bare name.
 */
const INTRODUCE_ARROW = [
  "import { arrowConverter } from '@pennon/core';",
  "import * as arrow from 'apache-arrow/Arrow';",
  'arrowConverter(arrow);',
];

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function isEsModule(file) {
  if (!file.endsWith('.js')) return file.endsWith('.mjs');
  let folder = dirname(file);
  while (!existsSync(join(folder, 'package.json'))) folder = dirname(folder);
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).type === 'module';
}

/** Keeps each import of `file` as a `require`, but for dependencies that are ES modules only: those it takes in. */
function keepImports(file, onSibling) {
  return {
    name: 'keep-imports',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, async ({ path, importer, resolveDir, pluginData }) => {
        if (pluginData === 'probing' || importer !== '<stdin>') return undefined;
        if (path.startsWith('.')) onSibling(join(dirname(file), path));
        if (/^(\.|node:|@pennon\/)/.test(path)) return { path, external: true };
        const found = await bundler.resolve(path, { kind: 'require-call', resolveDir, pluginData: 'probing' });
        if (found.errors.length === 0) return isEsModule(found.path) ? undefined : { path, external: true };
        // An optional package may not be installed.
        const imported = await bundler.resolve(path, { kind: 'import-statement', resolveDir, pluginData: 'probing' });
        return imported.errors.length === 0 ? undefined : { path, external: true };
      });
    },
  };
}

async function convert(file, onSibling) {
  const source = readFileSync(file, 'utf8');
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: resolve(dirname(file)) },
    plugins: [keepImports(file, onSibling), inlinedLicenses],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    conditions: [],
    // Jest allows `import()` only behind a flag.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'urlOfEsModule' },
    logLevel: 'warning',
  });
  let code = outputFiles[0].text;
  if (code.search(NAMED_IMPORT) >= 0) code = code.replace(NAMED_IMPORT, 'loadNamedModule($1)') + LOAD_NAMED;
  // Assets and the scripts of child processes are found from the place of the ES module.
  const path = `require('node:path').join(__dirname, ${specifierOf(twinOf(file), file)})`;
  const url = code.includes('urlOfEsModule')
    ? `const urlOfEsModule = require('node:url').pathToFileURL(${path}).href;`
    : '';
  write(twinOf(file), `'use strict';${url}\n${code}`);
}

async function convertWithImports(file, seen) {
  if (seen.has(file)) return;
  seen.add(file);
  const siblings = [];
  await convert(file, (sibling) => siblings.push(sibling));
  await Promise.all(siblings.map((sibling) => convertWithImports(sibling, seen)));
}

async function exportedNames(file) {
  const options = { bundle: true, packages: 'external', format: 'esm', platform: 'node', logLevel: 'error' };
  const { metafile } = await build({ entryPoints: [file], write: false, metafile: true, ...options });
  return Object.values(metafile.outputs)[0].exports;
}

async function writeEntry(path, entry) {
  const files = commonJsFilesOf(path);
  const names = await exportedNames(entry.default);
  const hasDefault = names.includes('default');
  // Plain properties, which `jest.spyOn` can replace.
  const exported = `{ ...require(${specifierOf(files.require, twinOf(entry.default))}) }`;
  write(files.require, `module.exports = Object.defineProperty(${exported}, '__esModule', { value: true });\n`);

  // Both kinds of project get the same declarations, so a class is one type. TypeScript only objects to the import.
  const declarations = specifierOf(files.types, typesOf(entry).replace(/\.d\.ts$/, '.js'));
  const clauses = hasDefault ? ['*', '{ default }'] : ['*'];
  write(files.types, clauses.map((clause) => `// @ts-ignore\nexport ${clause} from ${declarations};\n`).join(''));

  // A tool with a resolver of its own may come here on any version of Node, so Node itself is asked which copy it uses.
  write(files.byName, `exports.loaded = require(${JSON.stringify(manifest.name + path.slice(1))});\n`);
  const lines = [
    `import byName from ${specifierOf(files.import, files.byName)};`,
    `export const { ${names.filter((name) => name !== 'default').join(', ')} } = byName.loaded;`,
    ...(hasDefault ? ['export default byName.loaded.default;'] : []),
    ...(manifest.peerDependencies?.['apache-arrow'] ? INTRODUCE_ARROW : []),
  ];
  write(files.import, `${lines.join('\n')}\n`);
}

rmSync(COMMONJS_FOLDER, { recursive: true, force: true });
const converted = new Set();
for (const [path, entry] of Object.entries(manifest.exports)) {
  await convertWithImports(join(entry.default), converted);
  await writeEntry(path, entry);
}
write(join(MODULES, 'package.json'), '{ "type": "commonjs" }\n');
