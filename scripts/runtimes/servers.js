import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../packages.js';
import { run } from './setting.js';

const COMMANDS = { bun: ['--no-install'], deno: ['run', '--allow-all', '--cached-only', '--no-lock'] };
/** Those that touch what differs between runtimes: files, threads, buffers and connections. */
const CORE_TESTS = ['store/http', 'exec/executors', 'table/versions'].map(
  (name) => `packages/core/test/${name}.test.ts`,
);

function checksOf(name) {
  const command = (setting) => [setting.tool(`.bin/${name}`), ...COMMANDS[name]];
  return {
    async [`${name} runs the README's example, and gives Node's answers`](setting) {
      const printed = await run(mkdtempSync(join(setting.app, name)), ...command(setting), '../readme.ts');
      assert.match(printed, /teapot.*kettle.*_distance/s);
      assert.deepEqual(await setting.answersOf(name, ...command(setting)), setting.expected);
    },
    async [`${name} passes core's tests`](setting) {
      const tests = process.env.PENNON_TEST_FILES?.split(' ') ?? CORE_TESTS;
      const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'unit', '--reporter', 'dot', ...tests];
      console.log(`  ${/Tests .*/.exec(await run(ROOT, ...command(setting), ...vitest))}`);
    },
  };
}

export const SERVER_CHECKS = {
  async "workerd gives Node's answers, with no Node compatibility"(setting) {
    const { app, load, settings, expected } = setting;
    const scriptPath = join(app, 'edge/edge.js');
    // As Wrangler bundles.
    const conditions = ['workerd', 'worker', 'browser'];
    const options = { bundle: true, format: 'esm', conditions, loader: { '.wasm': 'copy' }, logLevel: 'error' };
    await build({ ...options, entryPoints: [join(app, 'edge.js')], outfile: scriptPath });
    const worker = new (load('miniflare').Miniflare)({
      cf: false,
      host: '127.0.0.1',
      compatibilityDate: '2025-01-01',
      modules: true,
      modulesRoot: app,
      modulesRules: [{ type: 'CompiledWasm', include: ['**/*.wasm'] }],
      scriptPath,
    });
    const ask = async (...given) => {
      const response = await fetch(await worker.ready, { method: 'POST', body: JSON.stringify(given) });
      return response.ok ? response.json() : response.text();
    };
    try {
      await setting.compare('edge', ask);
      const together = await Promise.all([1, 2, 3, 4].map(() => ask('http', settings)));
      for (const answer of together) assert.deepEqual(answer, expected.http);
      const kept = async (id) => assert.deepEqual(await ask('kept', { ...settings, text: `n${id}` }), [id]);
      for (const id of [1, 2, 5998]) await kept(id);
      await Promise.all([11, 5412, 5700, 5997].map(kept));
    } finally {
      await worker.dispose();
    }
  },
  ...checksOf('bun'),
  ...checksOf('deno'),
};
