import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RestClient } from '@pennon/namespace-rest';
import { expect, it, onTestFinished } from 'vitest';
import { startService } from '../service.js';

const keyOf = (customer) => `the-secret-key-of-${customer}`;

it('shows each customer their own events', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-example-'));
  const digestOf = (customer) => createHash('sha256').update(keyOf(customer)).digest('hex');
  const keyDigests = new Map(['acme', 'zenith'].map((customer) => [customer, digestOf(customer)]));
  const service = await startService({ folder, keyDigests, port: 0 });
  onTestFinished(() => service.close().then(() => rmSync(folder, { recursive: true })));
  const kindsOf = async (customer) => {
    const client = new RestClient({ uri: service.url, headers: { 'x-api-key': keyOf(customer) } });
    const events = await client.call('queryTable', { id: ['events'], k: 10, vector: {} }).finally(() => client.close());
    return [...events.getChild('kind')].sort();
  };

  await Promise.all([
    service.record('acme', ['signup']),
    service.record('acme', ['order']),
    service.record('zenith', ['refund']),
  ]);
  expect([await kindsOf('acme'), await kindsOf('zenith')]).toEqual([['order', 'signup'], ['refund']]);
  await expect(kindsOf('stranger')).rejects.toMatchObject({ code: 'Unauthenticated' });
  await expect(service.record('../stranger', ['signup'])).rejects.toThrow('Unknown customer');
});
