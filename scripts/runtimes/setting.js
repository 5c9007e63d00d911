// What the checks share: an app that has installed the packed packages, the servers that it reaches, and Node's answers.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { createBucket, StaticHost } from '../../test-infra/dist/index.js';
import { install } from '../../test-infra/dist/install.js';
import { RUNTIMES } from '../../test-infra/dist/runtimes.js';
import { PACKAGES, ROOT } from '../packages.js';

const QUIET = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1', AWS_EC2_METADATA_DISABLED: 'true' };
const BUCKET_CORS = `<CORSConfiguration><CORSRule><AllowedOrigin>*</AllowedOrigin><AllowedHeader>*</AllowedHeader>
${['GET', 'HEAD', 'PUT', 'POST', 'DELETE'].map((method) => `<AllowedMethod>${method}</AllowedMethod>`).join('')}
${['ETag', 'Content-Range'].map((header) => `<ExposeHeader>${header}</ExposeHeader>`).join('')}</CORSRule></CORSConfiguration>`;

export async function run(cwd, command, ...args) {
  const options = { cwd, env: { ...process.env, ...QUIET }, timeout: 600_000 };
  return (await promisify(execFile)(command, args, options)).stdout.trim();
}

function importBuilt(name) {
  const { folder, manifest } = PACKAGES.find((each) => each.name === name);
  return import(pathToFileURL(join(folder, manifest.exports['.'].default)));
}

async function installApp(app) {
  const packed = PACKAGES.filter(({ name }) => ['core', 'namespace-dir', 'namespace-rest'].includes(name));
  const pnpm = join(ROOT, 'node_modules/.bin/pnpm');
  await Promise.all(packed.map(({ name, folder }) => run(folder, pnpm, 'pack', '--out', join(app, `${name}.tgz`))));
  const dependencies = Object.fromEntries(packed.map(({ name }) => [`@pennon/${name}`, `file:${name}.tgz`]));
  writeFileSync(
    join(app, 'package.json'),
    JSON.stringify({ type: 'module', dependencies, pnpm: { overrides: dependencies } }),
  );
  await run(app, pnpm, 'install', '--prefer-offline', '--ignore-scripts');
  cpSync(new URL('app', import.meta.url), app, { recursive: true });
  writeFileSync(join(app, 'readme.ts'), /^```ts\n(.*?)^```/ms.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))[1]);
}

export async function setUp() {
  const app = mkdtempSync(join(tmpdir(), 'pennon-runtimes-'));
  const [tools, bucket] = await Promise.all([install(RUNTIMES), createBucket(), installApp(app)]);
  await (await import(pathToFileURL(join(app, 'scenario.js')))).publish(app);
  const allowed = await fetch(`${bucket.root.replace('s3:/', bucket.endpoint)}?cors`, {
    method: 'PUT',
    body: BUCKET_CORS,
  });
  assert.ok(allowed.ok, await allowed.text());
  const [pages, data] = await Promise.all([StaticHost.start(app), StaticHost.start(app)]);
  data.quirks = { cors: 'full' };
  const [{ startServer }, impl] = await Promise.all(['server', 'namespace-dir'].map(importBuilt));
  const key = crypto.randomUUID();
  const catalog = { impl, ...bucket.properties, root: `${bucket.root}/served` };
  const server = await startServer({ port: 0, corsOrigins: [pages.url], tenants: { one: { keys: [key], catalog } } });
  const settings = {
    url: `${data.url}/t.lance`,
    s3: bucket.properties,
    server: { uri: server.url, headers: { 'x-api-key': key }, storage: bucket.storage },
  };
  const parts = ['memory', 'http', 's3', 'rest'];
  const answersOf = async (name, ...command) =>
    JSON.parse(await run(app, ...command, 'command.js', JSON.stringify([parts, { ...settings, name }])));
  const expected = await answersOf('node', process.execPath);
  assert.doesNotMatch(JSON.stringify(expected), /"error"|\[\]|false/);
  return {
    app,
    pages,
    data,
    settings,
    expected,
    answersOf,
    tool: (name) => join(tools, 'node_modules', name),
    load: createRequire(join(tools, 'package.json')),
    /** `ask` runs one part of the scenario in some runtime. */
    async compare(name, ask) {
      for (const part of parts) assert.deepEqual(await ask(part, { ...settings, name }), expected[part]);
    },
    async close() {
      await Promise.all([server.close(), pages.close(), data.close()]);
      rmSync(app, { recursive: true, force: true });
    },
  };
}
