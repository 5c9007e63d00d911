// Installs Pennon as its users do, outside the checkout: from tarballs, bundled, and from git. Needs the npm registry.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { buildSync } from 'esbuild';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { loaderChecks } from './check-loaders.js';
import { PACKAGES, ROOT, tarballName } from './packages.js';

const MOST_BYTES = 40e6;
const APP = `
import { openCatalog, type Row } from '@pennon/core';
import impl from '@pennon/namespace-dir';

const catalog = await openCatalog({ impl: process.argv[2] ?? impl, root: 'memory://lake' });
const rows = Array.from({ length: 12_000 }, (_, id) => ({ id, text: 'row ' + id, vector: Float32Array.of(id, id % 7) }));
const table = await catalog.createTable('t', rows);
await table.delete({ where: 'id % 2 = 1' });
await table.createIndex({ column: 'vector', type: 'ivf_flat', numPartitions: 4 });
const found: Row[] = await table.search({ vector: [41, 0], k: 1, where: "text RLIKE '2$'" }).toArray();
console.log(found[0].text);
await catalog.close();
`;

// These would cost a request to the registry for each install.
Object.assign(process.env, {
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
});

const scratch = mkdtempSync(join(tmpdir(), 'pennon-install-'));
const tool = (name) => join(ROOT, 'node_modules/.bin', name);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
const tarballOf = (each) => join(scratch, tarballName(each));

function newProject(name, manifest = {}) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module', ...manifest }));
  return folder;
}

/** The overrides stand in for a registry, where Pennon's packages would find one another. */
function install(manager, names) {
  const overrides = Object.fromEntries(PACKAGES.map((each) => [each.manifest.name, `file:${tarballOf(each)}`]));
  const dependencies = Object.fromEntries(names.map((name) => [`@pennon/${name}`, overrides[`@pennon/${name}`]]));
  const folder = newProject(`${manager}-${names.at(-1)}`, { dependencies, overrides, pnpm: { overrides } });
  run(folder, manager === 'npm' ? 'npm' : tool('pnpm'), 'install', '--prefer-offline', '--ignore-scripts');
  return folder;
}

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => ({ name, stats: lstatSync(join(folder, name)) }))
    .filter(({ stats }) => stats.isFile());
}

function compile(folder, source) {
  writeFileSync(join(folder, 'app.ts'), source);
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  run(folder, tool('tsc'), 'app.ts', '--strict', '--module', 'nodenext', '--target', 'es2023', ...types);
}

function loadAndQuery(folder) {
  writeFileSync(join(folder, 'cities.csv'), 'name,people\nOslo,717710\nBergen,291940\n');
  const pennon = (...args) => run(folder, join(folder, 'node_modules/.bin/pennon'), ...args);
  pennon('load', 'geo.cities', 'cities.csv');
  assert.equal(pennon('sql', 'SELECT name FROM geo.cities WHERE people > 500000', '--format=csv'), 'name\nOslo');
}

/** The checker reads code without running it, and so misses a default export that a CommonJS entry copies. */
function isUnseenDefault({ folder, manifest }, { kind, implementationFileName }) {
  if (kind !== 'FalseExportDefault') return false;
  const loaded = createRequire(import.meta.url)(
    implementationFileName.replace(`/node_modules/${manifest.name}`, folder),
  );
  return loaded.__esModule === true && loaded.default !== undefined;
}

const CHECKS = {
  async 'every tarball passes publint'() {
    for (const each of PACKAGES) {
      run(each.folder, tool('pnpm'), 'pack', '--pack-destination', scratch);
      const tarball = new Uint8Array(readFileSync(tarballOf(each))).buffer;
      const { messages, pkg } = await publint({ pack: { tarball }, strict: true });
      assert.deepEqual(
        messages.map((message) => `${each.name}: ${formatMessage(message, pkg)}`),
        [],
      );
    }
  },
  async 'the packed types are right for ES modules, CommonJS and bundlers'() {
    // The command has nothing to import.
    for (const each of PACKAGES.filter(({ name }) => name !== 'cli')) {
      const { problems = [] } = await checkPackage(createPackageFromTarballData(readFileSync(tarballOf(each))));
      // The test kits are ES modules only, as Vitest is.
      const skipped = each.name.endsWith('-testkit') ? ['node10', 'node16-cjs'] : [];
      const real = problems.filter((one) => !skipped.includes(one.resolutionKind) && !isUnseenDefault(each, one));
      assert.deepEqual(real, [], `${each.name}: ${JSON.stringify(real)}`);
    }
  },
  'every tarball has its licence, and core those of the code that it includes'() {
    const filesOf = (each) => run(scratch, 'tar', '-tzf', tarballOf(each)).split('\n');
    for (const each of PACKAGES) assert.ok(filesOf(each).includes('package/LICENSE'), each.name);
    const core = filesOf(PACKAGES.find(({ name }) => name === 'core'));
    assert.ok(core.includes('package/dist/third-party/apache-arrow.txt'));
  },
  'the tarballs pin one another exactly, since they share more than the public API'() {
    for (const each of PACKAGES) {
      const packed = JSON.parse(run(scratch, 'tar', '-xzOf', tarballOf(each), 'package/package.json'));
      const ranges = Object.entries({
        ...packed.dependencies,
        ...packed.peerDependencies,
        ...packed.optionalDependencies,
      });
      for (const [name, range] of ranges.filter(([other]) => other.startsWith('@pennon/'))) {
        assert.equal(range, packed.version, `${packed.name} needs ${name}@${range}`);
      }
    }
  },
  'core with namespace-dir works, with types, under npm and pnpm'() {
    for (const manager of ['npm', 'pnpm']) {
      const folder = install(manager, ['core', 'namespace-dir']);
      compile(folder, APP);
      assert.equal(run(folder, process.execPath, 'app.js', 'dir'), 'row 42');
    }
  },
  'that install has no native code, and is under 40 MB'() {
    const files = filesUnder(join(scratch, 'npm-namespace-dir/node_modules'));
    assert.deepEqual(
      files.map(({ name }) => name).filter((name) => /\.(node|so|dylib|dll)$|binding\.gyp$/.test(name)),
      [],
    );
    const bytes = files.reduce((sum, { stats }) => sum + stats.size, 0);
    console.log(`  ${(bytes / 1e6).toFixed(1)} MB`);
    assert.ok(bytes < MOST_BYTES);
  },
  'a bundled app runs without node_modules'() {
    const folder = newProject('bundled');
    // The usual line that lets an ES bundle hold CommonJS dependencies.
    const js = "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);";
    const entryPoints = [join(scratch, 'npm-namespace-dir/app.js')];
    const output = { outfile: join(folder, 'app.js'), platform: 'node', format: 'esm', banner: { js } };
    buildSync({ entryPoints, bundle: true, ...output });
    assert.equal(run(folder, process.execPath, 'app.js'), 'row 42');
  },
  "each other adapter loads alone, with no other backend's SDK"() {
    const sdks = { rest: undefined, glue: '@aws-sdk/client-glue', hive2: 'thrift', hive3: 'thrift' };
    for (const [impl, own] of Object.entries(sdks)) {
      const folder = install('npm', ['core', `namespace-${impl}`]);
      compile(folder, `import adapter from '@pennon/namespace-${impl}'; console.log(adapter.name);`);
      assert.equal(run(folder, process.execPath, 'app.js'), impl);
      const installed = Object.keys(JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8')).packages);
      const found = new Set(Object.values(sdks).filter((sdk) => installed.includes(`node_modules/${sdk}`)));
      assert.deepEqual([...found], own ? [own] : []);
    }
  },
  "each cloud's store is found by its scheme, with no other cloud's library, and is asked for where it is missing"() {
    const stores = { azure: ['az', '@azure/identity'], gcs: ['gs', 'google-auth-library'] };
    // A wrong endpoint is refused as the store opens, before any request.
    const source = `import { openCatalog } from '@pennon/core';
      const storage = { account_name: 'a', endpoint: 'wrong', base_url: 'wrong', skip_signature: 'true' };
      const catalog = await openCatalog({ impl: 'dir', root: 'memory://', storage });
      await catalog.openPath(process.argv[2] + '://lake/t').catch((error: Error) => console.log(error.message));`;
    for (const [name, [scheme, library]] of Object.entries(stores)) {
      const folder = install('pnpm', ['core', 'namespace-dir', `store-${name}`]);
      compile(folder, source);
      assert.match(run(folder, process.execPath, 'app.js', scheme), /must be an http/);
      const [other, [otherScheme, otherLibrary]] = Object.entries(stores).find(([each]) => each !== name);
      assert.ok(run(folder, process.execPath, 'app.js', otherScheme).endsWith(`npm install @pennon/store-${other}`));
      const lockfile = readFileSync(join(folder, 'pnpm-lock.yaml'), 'utf8');
      assert.deepEqual([lockfile.includes(library), lockfile.includes(otherLibrary)], [true, false]);
    }
  },
  ...loaderChecks({ newProject, run, tarballOf, tool }),
  'the command works under pnpm'() {
    loadAndQuery(install('pnpm', ['cli']));
  },
  'the guides work as they are written, under npm'() {
    run(ROOT, process.execPath, 'scripts/check-guides.js');
  },
  'npm installs the command from git'() {
    const folder = newProject('git');
    run(folder, 'npm', 'install', '--prefer-offline', `git+${pathToFileURL(ROOT)}`);
    loadAndQuery(folder);
  },
};

// Arguments choose checks by words of their titles. The first check makes the tarballs, and always runs.
const words = process.argv.slice(2);
const chosen = Object.entries(CHECKS).filter(
  ([title], at) => at === 0 || words.length === 0 || words.some((word) => title.includes(word)),
);
let failed = 0;
for (const [title, check] of chosen) {
  const start = Date.now();
  try {
    await check();
    console.log(`ok   ${title} (${Math.round((Date.now() - start) / 1000)} s)`);
  } catch (error) {
    failed++;
    console.log(`FAIL ${title}\n${error.message}\n${error.stdout ?? ''}`);
  }
}
rmSync(scratch, { recursive: true, force: true });
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
