import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { tempFolder } from './support.js';

const APP = `
  import { openCatalog } from '@pennon/core';
  import * as dir from '@pennon/namespace-dir';
  import { openSql } from '@pennon/sql';
  const session = openSql(await openCatalog({ impl: dir, root: 'memory://lake' }));
  await session.sql('SELECT 1').catch((error) => console.log(error.code, error.message));`;

test('a bundled app is told to leave the package external', async () => {
  const outfile = join(tempFolder(), 'app.mjs');
  const stdin = { contents: APP, resolveDir: fileURLToPath(new URL('..', import.meta.url)) };
  const banner = {
    js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
  };
  await build({
    stdin,
    outfile,
    banner,
    bundle: true,
    platform: 'node',
    format: 'esm',

    logLevel: 'silent',
  });
  const { stdout } = await promisify(execFile)(process.execPath, [outfile]);
  expect(stdout).toMatch(/^Unsupported @pennon\/sql cannot be bundled.* as external\n$/);
});
