// Runs the built core in a child process, since resolution is Node's own work.
import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';

const packages = fileURLToPath(new URL('../../..', import.meta.url));
const folder = await mkdtemp(join(tmpdir(), 'pennon-adapters-'));
const app = join(folder, 'app');
const ADAPTER =
  "export default { name: 'acme', settings: {}, connect: async () => ({ listTables: async () => ({ names: ['acme'] }) }) };";
const MAIN = `import { openCatalog } from '@pennon/core';
  const attempt = (impl) => openCatalog({ impl }).then((catalog) => catalog.listTables(), (error) => error.message);
  console.log(JSON.stringify(await Promise.all(process.argv.slice(2).map(attempt))));`;

// As under pnpm, the application's packages are links, and core sees none of its neighbours.
beforeAll(async () => {
  const importOnly = '{ "type": "module", "exports": { "import": "./index.js" } }';
  const files = {
    'app/main.mjs': MAIN,
    'app/local.mjs': ADAPTER,
    'app/empty.mjs': '',
    'app/node_modules/@acme/catalog/package.json': importOnly,
    'app/node_modules/@acme/catalog/index.js': ADAPTER,
    'app/node_modules/@acme/broken/package.json': importOnly,
    'app/node_modules/@acme/broken/index.js': "import 'left-out';",
    'runner.mjs': "await import('./app/main.mjs');",
  };
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content);
  }
  await mkdir(join(app, 'node_modules/@pennon'));
  for (const name of ['core', 'namespace-dir']) {
    await symlink(join(packages, name), join(app, 'node_modules/@pennon', name), 'junction');
  }
});
afterAll(() => rm(folder, { recursive: true }));

async function run(script, cwd, ...impls) {
  const { stdout } = await promisify(execFile)(process.execPath, [join(folder, script), ...impls], { cwd });
  return JSON.parse(stdout);
}

it("finds an adapter from the application's script", async () => {
  expect(await run('app/main.mjs', folder, 'dir', '@acme/catalog')).toEqual([[], ['acme']]);
});

it('finds an adapter from the working directory, when a tool runs the application', async () => {
  expect(await run('runner.mjs', app, 'dir', '@acme/catalog', './local.mjs')).toEqual([[], ['acme'], ['acme']]);
});

it('says what is missing', async () => {
  expect(
    await run('app/main.mjs', app, 'glue', '@acme/none/sub', 'dri', '@acme/broken', './none.mjs', './empty.mjs'),
  ).toEqual([
    'The catalog adapter glue is not installed. To install it: npm install @pennon/namespace-glue',
    expect.stringMatching(/npm install @acme\/none$/),
    "Unknown impl 'dri'. Did you mean 'dir'?",
    expect.stringMatching(/@acme\/broken could not be loaded: .*'left-out'/),
    expect.stringMatching(/none.mjs could not be loaded/),
    expect.stringMatching(/is no catalog adapter/),
  ]);
});
