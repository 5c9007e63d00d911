import type { CatalogUsage } from '@pennon/core';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { LogEntry } from './options.js';
import type { Tenant } from './tenant.js';
import type { TenantCatalogs } from './tenant-catalogs.js';

const DURATION_BUCKETS = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** Each starts again from zero when an idle catalog closes, which Prometheus takes as a counter's reset. */
const USAGE_COUNTERS: readonly (readonly [string, string, (usage: CatalogUsage) => number])[] = [
  ['pennon_cpu_seconds_total', "Time that a tenant's work has run", ({ cpuMs }) => cpuMs / 1000],
  ['pennon_store_requests_total', "Requests to a tenant's stores", ({ storeRequests }) => storeRequests],
  ['pennon_store_read_bytes_total', "Bytes read from a tenant's stores", ({ bytesRead }) => bytesRead],
  ['pennon_store_written_bytes_total', "Bytes written to a tenant's stores", ({ bytesWritten }) => bytesWritten],
];

/** One server's Prometheus metrics. No label takes a value from a request, so their number is bounded. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #requests: Counter;
  readonly #durations: Histogram;

  constructor(tenants: () => readonly Tenant[], catalogs: TenantCatalogs) {
    const registers = [this.#registry];
    this.#requests = new Counter({
      name: 'pennon_requests_total',
      help: 'Answered requests',
      labelNames: ['tenant', 'operation', 'status'],
      registers,
    });
    this.#durations = new Histogram({
      name: 'pennon_request_duration_seconds',
      help: 'From the head of a request to the end of its answer',
      labelNames: ['operation'],
      buckets: DURATION_BUCKETS,
      registers,
    });
    this.#gauge('pennon_requests_in_flight', 'Requests under way', 'tenant', () =>
      tenants().map(({ name, load }) => [name, load.active]),
    );
    this.#gauge('pennon_cache_bytes', 'What the caches of each open catalog hold', 'tenant', () =>
      catalogs
        .cacheStats(tenants())
        .map(([name, { index, metadata, dataset }]) => [name, index.bytes + metadata.bytes + dataset.bytes]),
    );
    this.#gauge('pennon_work_memory_bytes', "What each open catalog's work holds", 'tenant', () =>
      catalogs.usage(tenants()).map(([name, { memoryBytes }]) => [name, memoryBytes]),
    );
    for (const [name, help, amountOf] of USAGE_COUNTERS) {
      const counter: Counter = new Counter({
        name,
        help,
        labelNames: ['tenant'],
        registers,
        collect() {
          counter.reset();
          for (const [tenant, usage] of catalogs.usage(tenants())) counter.inc({ tenant }, amountOf(usage));
        },
      });
    }
    this.#gauge('pennon_memory_bytes', "The process's memory", 'kind', () => Object.entries(process.memoryUsage()));
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  record({ tenant = '', operation, status, durationMs }: LogEntry): void {
    this.#requests.inc({ tenant, operation, status });
    this.#durations.observe({ operation }, durationMs / 1000);
  }

  text(): Promise<string> {
    return this.#registry.metrics();
  }

  #gauge(name: string, help: string, label: string, values: () => [string, number][]): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      labelNames: [label],
      registers: [this.#registry],
      collect() {
        gauge.reset();
        for (const [key, value] of values()) gauge.set({ [label]: key }, value);
      },
    });
  }
}
