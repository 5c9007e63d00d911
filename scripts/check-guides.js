// Follows the guides outside the checkout, as their readers do. Needs the npm registry, and `pnpm build` first.
// Getting started is followed word for word, and the others borrow the packages that it installed.
// With --install, each does its own install, which takes minutes. Other arguments choose guides by name.
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { follow } from './guides/follow.js';
import { stepsOf } from './guides/steps.js';
import { ROOT, withTheirNeeds } from './packages.js';

const FIRST = { name: 'getting-started', project: 'bookshop' };
const ADD = /^node \.\.\/pennon\/scripts\/add\.js (.*)$/m;
const ADD_TRANSFORMERS = /^npm install --ignore-scripts @huggingface\/transformers$/m;
const PORT = /\b8400\b/g;

const { values, positionals } = parseArgs({ options: { install: { type: 'boolean' } }, allowPositionals: true });
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const guides = new Map(
  readdirSync(join(ROOT, 'docs/guides')).map((file) => [basename(file, '.md'), read(`docs/guides/${file}`)]),
);
// The command's README is written for npm.
const addCommand = 'mkdir cli && cd cli\nnode ../pennon/scripts/add.js';
guides.set('cli-readme', read('packages/cli/README.md').replace(/^npm install/m, addCommand));
// The guides that start no project are run by examples/test/docs.slow.test.ts.
const others = [...guides.keys()]
  .filter((name) => name !== FIRST.name && /^mkdir (\w+) && cd \1$/m.test(guides.get(name)))
  .filter((name) => positionals.length === 0 || positionals.includes(name));
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'pennon-guides-')));

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Links only what the guide asks for, so that an import of any other package still fails. */
function linkPackages(_, names) {
  const installed = join(scratch, FIRST.project, 'node_modules');
  const paths = withTheirNeeds(names.split(' ')).map(({ manifest }) => manifest.name);
  if (paths.includes('@pennon/cli')) paths.push('.bin');
  const links = paths.map((path) => `ln -s '${join(installed, path)}' node_modules/${path}`);
  return ['echo {} > package.json', 'mkdir -p node_modules/@pennon', ...links].join('\n');
}

async function withBorrowedPackages(page) {
  const linked = page.replace(ADD, linkPackages);
  if (!ADD_TRANSFORMERS.test(page)) return linked;
  const { embeddingModel } = await import('../test-infra/dist/index.js');
  const { folder, cacheDir } = await embeddingModel();
  const links = [`ln -s '${folder}/node_modules/@huggingface' node_modules`, `ln -s '${cacheDir}' models`];
  return linked.replace(ADD_TRANSFORMERS, () => links.join('\n'));
}

async function check(name) {
  const start = Date.now();
  try {
    const page = guides.get(name).replace(PORT, await freePort());
    await follow(stepsOf(values.install || name === FIRST.name ? page : await withBorrowedPackages(page)), scratch);
    console.log(`ok   ${name} (${Math.round((Date.now() - start) / 1000)} s)`);
  } catch (error) {
    process.exitCode = 1;
    console.log(`FAIL ${name}\n${error.message}`);
  }
}

async function checkOthers() {
  while (others.length > 0) await check(others.pop());
}

symlinkSync(ROOT, join(scratch, 'pennon'));
await check(FIRST.name);
// Two builds in one checkout would get in each other's way.
await Promise.all(values.install ? [checkOthers()] : [checkOthers(), checkOthers()]);
rmSync(scratch, { recursive: true, force: true });
