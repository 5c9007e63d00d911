// The checks of check-install.js for CommonJS, Jest, the application's own Arrow, and the alias for @lancedb/lancedb.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGES, ROOT } from './packages.js';

const SDK = '@lancedb/lancedb';
const FRAMEWORKS = {
  '@langchain/community': '1.1.29',
  '@langchain/core': '1.5.1',
  '@llm-tools/embedjs-lancedb': '0.1.31',
  '@mastra/core': '0.21.1',
  '@mastra/lance': '0.3.6',
  zod: '^3.25.0',
};
/** As on a Node before 20.19. */
const WITHOUT_REQUIRE_OF_ESM = '--no-experimental-require-module';

const LIBRARIES = PACKAGES.filter(({ manifest }) => manifest.exports?.['.'].require).map(({ name }) =>
  name === 'lancedb' ? SDK : `@pennon/${name}`,
);
const TYPED = `
${LIBRARIES.map((name, at) => `import * as library${at} from '${name}';\nvoid library${at};`).join('\n')}
import { connect, type Table } from '${SDK}';
import { getRegistry } from '${SDK}/embedding';
import { openCatalog } from '@pennon/core';
import impl from '@pennon/namespace-dir';

async function main(): Promise<void> {
  const table: Table = await (await connect('memory://')).createTable('t', [{ id: 7 }]);
  const catalog = await openCatalog({ impl, root: 'memory://' });
  // @ts-expect-error The declarations were found, and are not \`any\`.
  void catalog.noSuchThing;
  console.log((await table.query().toArray())[0].id, getRegistry().length());
}
void main();
`;

/** `newProject`, `run`, `tarballOf` and `tool` are those of check-install.js. */
export function loaderChecks({ newProject, run, tarballOf, tool }) {
  const tarballs = Object.fromEntries(PACKAGES.map((each) => [each.manifest.name, `file:${tarballOf(each)}`]));

  /** A dependency on a tarball under another name is laid out as an `npm:` alias is. */
  function install(name, libraries, others, ...flags) {
    const own = libraries.map((library) => [library, tarballs[library === SDK ? '@pennon/lancedb' : library]]);
    const dependencies = { ...Object.fromEntries(own), ...others };
    const folder = newProject(name, { type: 'commonjs', dependencies, overrides: { ...tarballs, [SDK]: `$${SDK}` } });
    run(folder, 'npm', 'install', '--prefer-offline', '--ignore-scripts', '--no-audit', ...flags);
    cpSync(join(ROOT, 'packages/lancedb/test/apps'), folder, { recursive: true });
    return folder;
  }

  function node(folder, ...args) {
    const env = { ...process.env, HOME: folder, LIBRARIES: LIBRARIES.join(' '), MASTRA_TELEMETRY_DISABLED: '1' };
    return execFileSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  function useOwnArrow(folder) {
    for (const flags of [[], [WITHOUT_REQUIRE_OF_ESM]])
      for (const app of ['own-arrow-import.mjs', 'own-arrow-require.cjs']) node(folder, ...flags, app);
  }

  let all;
  return {
    'each library is one copy by import and by require'() {
      all = install('commonjs', LIBRARIES, { 'apache-arrow': '18.1.0', jest: '^29.7.0', typescript: '5.5.4' });
      for (const flags of [[], [WITHOUT_REQUIRE_OF_ESM]])
        node(all, ...flags, 'one-copy.mjs', ...LIBRARIES, `${SDK}/embedding`, '@pennon/core/adapter');
    },
    'TypeScript accepts them in a CommonJS project'() {
      writeFileSync(join(all, 'typed.ts'), TYPED);
      const flags = ['--strict', '--skipLibCheck', '--target', 'es2022', '--types', 'node'];
      flags.push('--typeRoots', join(ROOT, 'node_modules/@types'));
      const older = join(all, 'node_modules/.bin/tsc');
      for (const [tsc, module] of [
        [tool('tsc'), 'node16'],
        [older, 'node16'],
        [older, 'commonjs'],
      ]) {
        run(all, tsc, 'typed.ts', '--module', module, ...flags);
        assert.equal(node(all, 'typed.js'), '7 2');
      }
    },
    'they work under Jest'() {
      const config = { testRegex: 'under-jest\\.cjs$', transform: {} };
      node(all, 'node_modules/jest/bin/jest.js', '--runInBand', '--config', JSON.stringify(config));
    },
    "the alias and core work with the application's own Arrow"() {
      useOwnArrow(all);
      for (const version of ['15.0.0', 'latest'])
        useOwnArrow(install(`arrow-${version}`, [SDK, '@pennon/core'], { 'apache-arrow': version }));
    },
    'frameworks work on the alias'() {
      // Their many optional peers are of no use here.
      const folder = install('frameworks', [SDK], FRAMEWORKS, '--legacy-peer-deps');
      assert.ok(!existsSync(join(folder, 'node_modules/@mastra/lance/node_modules/@lancedb')));
      for (const app of ['langchain.mjs', 'mastra.mjs', 'embedjs.mjs']) node(folder, app);
    },
  };
}
