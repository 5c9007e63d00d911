import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createBucket, HttpProxy } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { SoakTenant } from './soak-tenant.js';
import { clientsOf, keyOf } from './support.js';

const SECONDS = Number(process.env.PENNON_SOAK_SECONDS ?? 5);
const TENANTS = 50;
const STEPS_A_SECOND = 8;
const FAULT_SHARE = 0.05;
const SAMPLES = 20;
const MB = 2 ** 20;

function seeded(seed) {
  return () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return seed / 2 ** 32;
  };
}

/** Fails requests before and after S3 has acted on them, and notes any that a tenant's key makes outside its folder. */
async function faultyS3(endpoint) {
  const proxy = await HttpProxy.start(endpoint);
  onTestFinished(() => proxy.close());
  const random = seeded(7);
  const state = { url: proxy.url, faulty: false, requests: 0, faults: 0, strays: [] };
  const intercept = async ({ url, headers, body }, forward) => {
    // The proxy would otherwise keep every request.
    Object.assign(proxy.reset() ?? proxy, { intercept });
    state.requests++;
    const owner = /Credential=([^/]+)/.exec(headers.authorization)[1];
    const folders =
      decodeURIComponent(url)
        .concat(url.includes('?delete') ? body : '')
        .match(/tenant_\d+/g) ?? [];
    if (folders.some((folder) => folder !== owner)) state.strays.push(`${owner} ${url}`);
    if (!state.faulty || random() >= FAULT_SHARE) return forward();
    state.faults++;
    if (random() < 0.5) await forward();
    const [status, code] = random() < 0.5 ? [500, 'InternalError'] : [503, 'SlowDown'];
    return random() < 0.5
      ? 'reset'
      : { status, body: `<Error><Code>${code}</Code><Message>${owner}</Message></Error>` };
  };
  proxy.intercept = intercept;
  return state;
}

async function serverProcess(options) {
  const child = fork(new URL('./soak-server.js', import.meta.url), { execArgv: ['--expose-gc'] });
  onTestFinished(() => void child.kill());
  const ask = async (message) => child.send(message) && (await once(child, 'message'))[0];
  return { url: await ask(options), memory: () => ask('memory') };
}

it('loses no acknowledged write, leaks nothing and levels off in memory', {
  timeout: (SECONDS + 300) * 1000,
}, async () => {
  const bucket = await createBucket();
  const s3 = await faultyS3(bucket.endpoint);
  const names = Array.from({ length: TENANTS }, (_, number) => `tenant_${number}`);
  const configOf = (name, number) => {
    // Half of the tenants never retry in the store, so that faults reach the commit and the client.
    const own = { access_key_id: name, secret_access_key: `secret-of-${name}`, client_max_retries: number % 2 ? 0 : 3 };
    const storage = { ...bucket.storage, endpoint: s3.url, ...own };
    return [name, { keys: [keyOf(name)], catalog: { root: `${bucket.root}/${name}`, storage } }];
  };
  const tenantConfigs = Object.fromEntries(names.map(configOf));
  const server = await serverProcess({ port: 0, cacheBudget: '16MB', idleTimeout: '20s', tenants: tenantConfigs });
  let requests = 0;
  const tenants = names.map((name, number) => {
    const { call } = clientsOf(server.url, name);
    return new SoakTenant(number, (...parts) => ++requests && call(...parts), seeded(number * 7919 + 1));
  });
  await Promise.all(tenants.map((tenant) => tenant.create()));

  s3.faulty = true;
  const endsAt = Date.now() + SECONDS * 1000;
  const random = seeded(1);
  const pause = () => sleep(Math.max(0, Math.min(endsAt - Date.now(), (random() * 2000 * TENANTS) / STEPS_A_SECOND)));
  const samples = [];
  const watch = async () => {
    for (let sample = 0; sample < SAMPLES; sample++)
      samples.push(await sleep((SECONDS * 1000) / SAMPLES).then(server.memory));
  };
  const load = async (tenant) => {
    do await pause().then(() => tenant.step());
    while (Date.now() < endsAt);
  };
  await Promise.all([watch(), ...tenants.map(load)]);
  s3.faulty = false;
  await Promise.all(tenants.map((tenant) => tenant.verify()));

  const retained = samples.map(({ heapUsed, external }) => Math.round((heapUsed + external) / MB));
  const failures = {};
  for (const code of tenants.flatMap((tenant) => tenant.failures)) failures[code] = (failures[code] ?? 0) + 1;
  const acknowledged = tenants.reduce((sum, tenant) => sum + tenant.acknowledged, 0);
  const resident = samples.map(({ rss }) => Math.round(rss / MB));
  if (process.env.PENNON_SOAK_SECONDS)
    console.log(JSON.stringify({ requests, acknowledged, failures, s3, retained, resident }));
  expect(s3.strays).toEqual([]);
  expect(Math.min(s3.faults, acknowledged)).toBeGreaterThan(0);
  // In a short run the caches are still filling, to their budget at most.
  const allowedGrowth = SECONDS < 300 ? 32 : 4;
  expect(Math.max(...retained.slice(-5)) - Math.max(...retained.slice(-10, -5))).toBeLessThan(allowedGrowth);
});
