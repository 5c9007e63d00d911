import { randomUUID } from 'node:crypto';
import { openCatalog } from '@pennon/core';
import { HttpProxy, useService } from '@pennon/test-infra';
import { onTestFinished } from 'vitest';
import adapter, { RestClient } from '../src/index.js';

export const rows = (...labels) => labels.map((label) => ({ label }));
export const labelsOf = async (table) => (await (await table).scan().toArray()).map((row) => row.label);
export const json = (status, body) => ({ status, body: JSON.stringify(body) });
export const newName = () => `n${randomUUID().slice(0, 8)}`;

/** A proxy before Lance's own server. */
export async function proxied(target?: string) {
  const proxy = await HttpProxy.start(target ?? (await useService('lance-rest')));
  onTestFinished(() => proxy.close());
  return proxy;
}

export async function open(uri, properties = {}) {
  const catalog = await openCatalog({ impl: adapter, uri, syncWrites: false, ...properties });
  onTestFinished(() => catalog.close());
  return catalog;
}

export function clientOf(uri, options = {}) {
  const client = new RestClient({ uri, ...options });
  onTestFinished(() => client.close());
  return client;
}
