// What a library's package.json must say, so that every loader finds one copy of it.
import { posix } from 'node:path';

export const COMMONJS_FOLDER = './dist/cjs';
const DERIVED = ['types', 'module', 'module-sync', 'node', 'require', 'default'];

/** The files in dist/cjs that serve the entry point `path` of `exports`. */
export function commonJsFilesOf(path) {
  const stem = `${COMMONJS_FOLDER}/entries/${path === '.' ? 'index' : path.slice(2).replaceAll('/', '-')}`;
  return { types: `${stem}.d.cts`, require: `${stem}.cjs`, import: `${stem}.mjs`, byName: `${stem}.by-name.cjs` };
}

export function typesOf(entry) {
  return entry.types.default ?? entry.types;
}

/**
 * Bundlers and Node from 20.19 take the ES modules for both `import` and `require`. Jest and earlier versions of Node take
 * the CommonJS for both. So no process holds the two at once.
 */
function withConditions(path, entry) {
  const files = commonJsFilesOf(path);
  return {
    types: { require: files.types, default: typesOf(entry) },
    ...Object.fromEntries(Object.entries(entry).filter(([condition]) => !DERIVED.includes(condition))),
    module: entry.default,
    'module-sync': entry.default,
    require: files.require,
    node: files.import,
    default: entry.default,
  };
}

/** `main`, `types` and `typesVersions` are for tools that do not read `exports`, such as TypeScript with `module: commonjs`. */
export function withCommonJs(manifest) {
  const entries = Object.entries(manifest.exports);
  const subpaths = entries.filter(([path]) => path !== '.').map(([path, entry]) => [path.slice(2), [typesOf(entry)]]);
  const derived = {
    files: manifest.files.includes('dist')
      ? manifest.files
      : [...new Set([...manifest.files, posix.normalize(COMMONJS_FOLDER)])],
    main: commonJsFilesOf('.').require,
    types: typesOf(manifest.exports['.']),
    ...(subpaths.length > 0 && { typesVersions: { '*': Object.fromEntries(subpaths) } }),
    exports: Object.fromEntries(entries.map(([path, entry]) => [path, withConditions(path, entry)])),
  };
  const fields = Object.entries(manifest).flatMap(([name, value]) => {
    if (name === 'exports') return Object.entries(derived);
    return name in derived ? [] : [[name, value]];
  });
  return Object.fromEntries(fields);
}
