import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { readSparkSettings } from '../src/connect/options.js';
import { sparkEngine } from '../src/index.js';
import { BundledModule } from '../src/modules/bundle.js';
import { KeptSessions } from '../src/session/kept-sessions.js';
import { newKey, seal, unseal } from '../src/task/seal.js';
import { storageVariables, withVariables } from '../src/task/variables.js';
import { temporaryFolder } from './support.js';

const folder = temporaryFolder();

describe('an address', () => {
  it("takes Spark's parameters, and makes headers of the others", () => {
    expect(readSparkSettings('sc://spark.test/;token=a%3Bb;user_id=ada;node=/opt/node;X-Team=ml', {})).toMatchObject({
      authority: 'spark.test:15002',
      tls: {},
      user: 'ada',
      node: '/opt/node',
      headers: { authorization: 'Bearer a;b', 'x-team': 'ml' },
    });
    expect(readSparkSettings('sc://[::1]:9/', { token: 't' })).toMatchObject({ authority: '[::1]:9', tls: false });
    expect(readSparkSettings('sc://127.0.0.1:9/;use_ssl=true', {}).tls).toEqual({});
  });

  it('takes its token from the environment last', () => {
    vi.stubEnv('SPARK_CONNECT_AUTHENTICATE_TOKEN', 'env');
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(readSparkSettings('sc://localhost', {}).headers).toEqual({ authorization: 'Bearer env' });
    expect(readSparkSettings('sc://localhost/;token=own', {}).headers).toEqual({ authorization: 'Bearer own' });
  });

  it.each([
    ['spark://h:7077/;token=hush', {}, 'must look like sc://HOST:PORT'],
    ['sc://h:99999/;token=hush', {}, 'must look like sc://HOST:PORT'],
    ['sc://h/;hush', {}, 'KEY=VALUE'],
    ['sc://h/;token=hush%0A', {}, 'no header may have'],
    ['sc://h/;token=hush;use_ssl=false', {}, 'only sent over TLS'],
    ['sc://h/;use_ssl=hush', {}, 'true or false'],
    ['sc://h/;session_id=hush', {}, 'no session_id'],
    ['sc://h', { tokn: 'hush' }, "Did you mean 'token'"],
    ['sc://h', { pythonVersion: '311' }, 'like 3.12'],
    ['sc://h', { conf: { 'spark.sql.shuffle.partitions': 4 } }, 'belongs to the SQL session'],
  ])('is refused at once, and never quoted: %s %j', (address, options, message) => {
    expect(() => sparkEngine(address, options)).toThrow(message);
    expect(() => sparkEngine(address, options)).not.toThrow('hush');
  });
});

it('seals a job so that only its key opens it', () => {
  const args = { big: 2n ** 70n, when: new Date(5), bytes: Buffer.from('x'), limit: Infinity, secret: 'hush-hush' };
  const key = newKey();
  const sealed = seal({ job: args, variables: {} }, key);
  expect(unseal(sealed, key).job).toEqual(args);
  expect(Buffer.from(sealed, 'base64').includes('hush')).toBe(false);
  expect(() => unseal(sealed, newKey())).toThrow();
  for (const odd of [() => 1, new Map(), new Float32Array(1)])
    expect(() => seal({ job: { odd }, variables: {} }, key)).toThrow("'odd' cannot be sent");
});

it("lends a task the client's AWS variables, for S3 only, and unmixed with the executor's", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'client');
  vi.stubEnv('AWS_PROFILE', 'laptop');
  expect(storageVariables(['/lake'], false)).toEqual({});
  const variables = storageVariables(['s3://lake'], false);
  expect([variables.AWS_ACCESS_KEY_ID, variables.AWS_PROFILE]).toEqual(['client', undefined]);
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'executor');
  vi.stubEnv('AWS_SESSION_TOKEN', 'executor');
  const seen = () => [process.env.AWS_ACCESS_KEY_ID, process.env.AWS_SESSION_TOKEN];
  expect(await withVariables(variables, async () => seen())).toEqual(['client', undefined]);
  expect(seen()).toEqual(['executor', 'executor']);
});

it("lends Azure's and Google's variables in the same way, but none that names a file", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const lent = { AZURE_STORAGE_SAS_TOKEN: 'client', GOOGLE_STORAGE_TOKEN: 'client' };
  const kept = { AZURE_CLIENT_ID: 'laptop', GOOGLE_APPLICATION_CREDENTIALS: 'key.json' };
  for (const [name, value] of Object.entries({ ...lent, ...kept })) vi.stubEnv(name, value);
  expect(storageVariables(['abfss://lake@a.dfs.core.windows.net', 'gs://lake'], false)).toEqual(lent);
  vi.stubEnv('AZURE_STORAGE_ACCOUNT_KEY', 'executor');
  expect(await withVariables(lent, async () => process.env.AZURE_STORAGE_ACCOUNT_KEY)).toBeUndefined();
});

it('gives a kept session to one taker, of the same owner', async () => {
  const kept = new KeptSessions(join(folder, 'kept'));
  const record = { sessionId: 's', key: 'k', files: [] };
  expect(await kept.keep('ada', record)).toBe(true);
  expect(statSync(join(folder, 'kept', readdirSync(join(folder, 'kept'))[0])).mode & 0o077).toBe(0);
  expect(await kept.take('ad')).toBeUndefined();
  const taken = await Promise.all([1, 2, 3, 4].map(() => kept.take('ada')));
  expect(taken.filter(Boolean)).toEqual([record]);
  expect(readdirSync(join(folder, 'kept'))).toEqual([]);
});

it.each([
  ['export const f = 1;', 'needs a default export'],
  ["import './absent.js'; export default 1;", /cannot be bundled: .*:1: Could not resolve/],
  ["import './addon.node'; export default 1;", "name them in 'installed'"],
])('refuses the module %s', async (source, message) => {
  writeFileSync(join(folder, 'addon.node'), '');
  writeFileSync(join(folder, 'module.ts'), source);
  await expect(BundledModule.of({ module: join(folder, 'module.ts') })).rejects.toThrow(message);
});
