// Copies the compiled modules of the package in the working folder to dist/web, for browsers and edge runtimes. A module
// `X.web.js` takes the place of `X.js`.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const IMPORTS = /^(?:import|export)\s(?:[^;'"]*?\sfrom\s)?['"]([^'"]+)['"];|\bimport\('([^']+)'\)/gm;

export function writeWeb(name, contents) {
  mkdirSync(dirname(join('dist/web', name)), { recursive: true });
  writeFileSync(join('dist/web', name), contents);
}

/** The index of apache-arrow keeps all its readers, writers and builders in a bundle. Its own modules do not. */
function importArrowByModule(code) {
  return code.replace(/^import \{([^}]*)\} from 'apache-arrow';/gm, (_, list) => {
    const index = createRequire(resolve('package.json')).resolve('apache-arrow/Arrow').replace(/\.js$/, '.mjs');
    const parts = [...readFileSync(index, 'utf8').matchAll(/^export \{(.*)\} from '\.\/(.*)\.mjs';$/gm)];
    return namesIn(list)
      .map((name) => {
        const [, , file] = parts.find(([, names]) => namesIn(names).includes(name.split(' ')[0])) ?? [];
        return `import { ${name} } from 'apache-arrow${file ? `/${file}` : ''}';`;
      })
      .join(' ');
  });
}

export function namesIn(list) {
  return list.split(',').flatMap((name) => name.trim() || []);
}

/** `rewrite` gets the code of each module and its path below dist, and gives the code to use. */
export function buildWeb(rewrite = (code) => code) {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const modules = new Set(Object.values(exports).flatMap(({ browser }) => (browser ? basename(browser.default) : [])));
  rmSync('dist/web', { recursive: true, force: true });
  for (const name of modules) {
    // By the sources, since dist may still hold a twin that was deleted.
    const hasTwin = existsSync(join('src', name.replace(/\.js$/, '.web.ts')));
    const source = readFileSync(join('dist', hasTwin ? name.replace(/\.js$/, '.web.js') : name), 'utf8');
    const plain = source.replace(/\.web\.js'/g, ".js'").replace(/^\/\/# sourceMappingURL.*/m, '');
    const code = rewrite(importArrowByModule(plain), name);
    for (const [, fixed, lazy] of code.matchAll(IMPORTS)) {
      const target = fixed ?? lazy;
      if (isBuiltin(target)) throw new Error(`${name} imports ${target}, which the web lacks. Give it a .web.ts twin`);
      if (target.startsWith('.')) modules.add(join(dirname(name), target).replaceAll(sep, '/'));
    }
    writeWeb(name, code);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) buildWeb();
