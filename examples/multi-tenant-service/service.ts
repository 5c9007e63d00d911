// An application that records events for its customers, and lets each of them query their own with any Lance client.
import { join } from 'node:path';
import { type Catalog, type CatalogProperties, CatalogRegistry, isPennonError, type Table } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { startServer } from '@pennon/server';
import { Field, Schema, TimestampMillisecond, Utf8 } from 'apache-arrow';

const EVENTS = new Schema([new Field('at', new TimestampMillisecond('UTC')), new Field('kind', new Utf8())]);

export interface ServiceOptions {
  readonly folder: string;
  /** The SHA-256 of each customer's API key, in hex. The keys themselves are stored nowhere. */
  readonly keyDigests: ReadonlyMap<string, string>;
  readonly port: number;
}

export interface Service {
  /** Where customers point their clients. */
  readonly url: string;
  record(customer: string, kinds: readonly string[]): Promise<void>;
  close(): Promise<void>;
}

export async function startService({ folder, keyDigests, port }: ServiceOptions): Promise<Service> {
  // A customer's name becomes part of a path, so only known ones get this far.
  const catalogOf = (customer: string): CatalogProperties => {
    if (!keyDigests.has(customer)) throw new Error('Unknown customer');
    return { impl: dir, root: join(folder, customer) };
  };
  const tenants = [...keyDigests].map(([name, digest]) => [
    name,
    { keys: [`sha256:${digest}`], catalog: catalogOf(name) },
  ]);
  const server = await startServer({ port, tenants: Object.fromEntries(tenants), cacheBudget: '256MB' });
  const registry = new CatalogRegistry({ propertiesOf: catalogOf, cacheBudget: '256MB' });
  return {
    url: server.url,
    record: (customer, kinds) =>
      registry.use(customer, async (catalog) => {
        await (await eventsOf(catalog)).append(kinds.map((kind) => ({ at: new Date(), kind })));
      }),
    async close() {
      await Promise.all([server.close(), registry.close()]);
    },
  };
}

async function eventsOf(catalog: Catalog): Promise<Table> {
  try {
    return await catalog.createTable('events', EVENTS);
  } catch (error) {
    if (!isPennonError(error, 'TableAlreadyExists')) throw error;
    return catalog.openTable('events');
  }
}
