// Stands in for `npm install @pennon/NAME...` until the packages are on npm. Run it in the project that needs them.
// It builds them, packs them into the project's `vendor` folder, and installs them from there.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { PACKAGES, ROOT, tarballName, withTheirNeeds } from './packages.js';

/** By their lockfiles: where they are told to use a tarball for a dependency's dependency too. */
const OTHER_MANAGERS = {
  'pnpm-lock.yaml': '"pnpm.overrides"',
  'yarn.lock': '"resolutions"',
  'bun.lock': '"overrides"',
};

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Shows a step's output only if it fails. */
function step(title, cwd, command, ...args) {
  console.log(title);
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) fail(error?.message ?? `${stdout}${stderr}\nThis failed: ${command} ${args.join(' ')}`);
}

const project = process.cwd();
const asked = process.argv.slice(2);
const known = PACKAGES.map(({ manifest }) => manifest.name);
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) fail(`There is no package ${unknown}. There are:\n${known.join('\n')}`);
if ((project + sep).startsWith(ROOT)) fail("Run this in your own project's folder, outside the clone of Pennon.");

const manifest = existsSync('package.json') ? JSON.parse(readFileSync('package.json', 'utf8')) : undefined;
// The packages share more than their public API, so those of an earlier run must come from the same commit.
const present = known.filter((name) => manifest?.dependencies?.[name] ?? manifest?.devDependencies?.[name]);
const packages = withTheirNeeds([...asked, ...present]);
if (packages.length === 0) fail('Name the packages to add, such as: @pennon/core @pennon/namespace-dir');

const pnpm = ['npx', '--yes', 'pnpm@10'];
const filters = packages.map((each) => `--filter=${each.manifest.name}`);
step('Building. The first time, this takes a few minutes.', ROOT, ...pnpm, 'build', ...filters);
step('Packing into vendor/', ROOT, ...pnpm, ...filters, 'pack', '--pack-destination', resolve('vendor'));

// Each is named, or it would be looked for in the registry.
const tarballs = Object.fromEntries(packages.map((each) => [each.manifest.name, `file:vendor/${tarballName(each)}`]));
const overrides = Object.entries(OTHER_MANAGERS).find(([lockfile]) => existsSync(lockfile))?.[1];
if (overrides) {
  console.log(`Add these to both "dependencies" and ${overrides} in package.json, and then install as usual:`);
  console.log(JSON.stringify(tarballs, null, 2));
} else {
  // Without one, npm would install into the nearest project above.
  if (!manifest) writeFileSync('package.json', '{\n  "private": true\n}\n');
  step('Installing', project, 'npm', 'install', ...Object.values(tarballs));
}
