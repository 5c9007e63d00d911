import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('./packages', import.meta.url));

const shared = {
  // Tests run the sources, so that a failure points at the line to fix.
  resolve: {
    alias: [
      { find: /^@pennon\/([\w-]+)\/(adapter|store|internal)$/, replacement: `${packages}/$1/src/$2.ts` },
      { find: /^@pennon\/core\/internal\/(\w+)$/, replacement: `${packages}/core/src/$1.ts` },
      { find: '@pennon/sql/engine', replacement: `${packages}/sql/src/engine.ts` },
      { find: '@pennon/test-infra', replacement: `${packages}/../test-infra/src/index.ts` },
      { find: /^@pennon\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
};
const env = { AWS_EC2_METADATA_DISABLED: 'true', LANCE_LOG: 'error', LANCEDB_LOG: 'error' };
const integration = '**/test/**/*.integration.test.ts';
/** For the tests that mock a module. */
const isolated = '**/test/**/*.isolated.test.ts';
/** For those that are long by nature: fuzzing, faults at every step, large inputs, and many child processes. */
const slow = '**/test/**/*.slow.test.ts';
const unit = { env, testTimeout: 120_000, hookTimeout: 120_000 };
// Loading core anew for each file would take a fifth of the run.
const inOneProcess = { ...unit, isolate: false, setupFiles: ['test-infra/test/reset-after-file.ts'] };

export default defineConfig({
  test: {
    // One more than the default, since many tests wait for a server or a child process.
    maxWorkers: availableParallelism(),
    projects: [
      {
        ...shared,
        test: {
          ...inOneProcess,
          name: 'unit',
          include: ['**/test/**/*.test.ts'],
          exclude: ['**/node_modules/**', '**/dist/**', integration, isolated, slow],
        },
      },
      { ...shared, test: { ...inOneProcess, name: 'slow', include: [slow] } },
      { ...shared, test: { ...unit, name: 'unit-isolated', include: [isolated] } },
      {
        ...shared,
        test: {
          name: 'integration',
          env: { ...env, AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' },
          include: [integration],
          globalSetup: ['test-infra/src/global-setup.ts'],
          testTimeout: 300_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
