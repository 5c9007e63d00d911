// Rehearses a release of the last commit in a scratch clone: raises the versions, then publishes as a dry run, offline.
// Needs `pnpm build`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PACKAGES, ROOT } from './packages.js';

const clone = mkdtempSync(join(tmpdir(), 'pennon-release-'));
process.on('exit', () => rmSync(clone, { recursive: true, force: true }));
const env = { ...process.env, npm_config_offline: 'true' };
const run = (command, ...args) => execFileSync(command, args, { cwd: clone, env, encoding: 'utf8', stdio: 'pipe' });
const tool = (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), ...args);
const read = (name, file) => readFileSync(join(clone, 'packages', name, file), 'utf8');
const changesets = () => readdirSync(join(clone, '.changeset')).filter((file) => file.endsWith('.md'));

run('git', 'clone', '--quiet', ROOT, '.');
const store = execFileSync(join(ROOT, 'node_modules/.bin/pnpm'), ['store', 'path'], { cwd: ROOT, encoding: 'utf8' });
tool('pnpm', 'install', '--frozen-lockfile', '--ignore-scripts', '--store-dir', store.trim());
for (const { name, folder } of PACKAGES)
  cpSync(join(folder, 'dist'), join(clone, 'packages', name, 'dist'), { recursive: true });

const pending = changesets().length;
if (pending > 0) tool('changeset', 'version');
assert.deepEqual(changesets(), []);
const { version } = JSON.parse(read('core', 'package.json'));
for (const { name, manifest } of pending > 0 ? PACKAGES : []) {
  assert.notEqual(version, manifest.version);
  assert.ok(read(name, 'CHANGELOG.md').includes(`## ${version}\n`), `${name} has no changelog for ${version}`);
}

// With --force, pnpm does not ask the registry which versions it has.
const output = tool('pnpm', 'publish', '--recursive', '--dry-run', '--force', '--no-git-checks', '--access', 'public');
const published = [...output.matchAll(/^\+ (\S+)$/gm)].map(([, name]) => name);
assert.deepEqual(published.sort(), PACKAGES.map(({ manifest }) => `${manifest.name}@${version}`).sort());
console.log(`${pending} changesets make version ${version}, and a dry run publishes ${published.length} packages`);
