import {
  type ManagedVersions,
  type NamespaceCall,
  type ObjectId,
  PennonError,
  type StagedVersion,
  type VersionRecord,
} from '@pennon/core/adapter';
import type { RestClient } from './client.js';
import { notLanceAnswer } from './failures.js';
import type { TableVersion } from './models.js';

/** The versions of a table for which the server said `managed_versioning`. */
export class RestVersions implements ManagedVersions {
  constructor(
    private readonly client: RestClient,
    private readonly id: ObjectId,
  ) {}

  async list({ limit, signal }: NamespaceCall & { limit?: number }): Promise<VersionRecord[]> {
    const records: VersionRecord[] = [];
    const tokens = new Set<string | undefined>();
    for (let token: string | undefined; !tokens.has(token); ) {
      tokens.add(token);
      const request = { id: this.id, descending: true, limit, page_token: token };
      const page = await this.client.call('listTableVersions', request, { signal });
      if (!Array.isArray(page.versions)) throw this.notLance();
      for (const version of page.versions) records.push(this.recordOf(version));
      token = page.page_token;
      if (!token || records.length >= (limit ?? Infinity)) return records;
    }
    throw new PennonError('Internal', 'The catalog gave the same page token twice, so its list would never end');
  }

  async describe(version: number, { signal }: NamespaceCall): Promise<VersionRecord> {
    const response = await this.client.call('describeTableVersion', { id: this.id, version }, { signal });
    return this.recordOf(response.version);
  }

  async create({ version, manifestPath, manifestSize, naming }: StagedVersion): Promise<void> {
    await this.client.call('createTableVersion', {
      id: this.id,
      version,
      manifest_path: manifestPath,
      manifest_size: manifestSize,
      naming_scheme: naming === 'plain' ? 'V1' : 'V2',
    });
  }

  async delete(versions: readonly number[]): Promise<void> {
    const ranges: { start_version: number; end_version: number }[] = [];
    for (const version of versions.toSorted((a, b) => a - b)) {
      const last = ranges.at(-1);
      if (last?.end_version === version) last.end_version++;
      else ranges.push({ start_version: version, end_version: version + 1 });
    }
    await this.client.call('batchDeleteTableVersions', { id: this.id, ranges });
  }

  private recordOf(given: TableVersion | undefined): VersionRecord {
    if (typeof given?.version !== 'number' || typeof given.manifest_path !== 'string') throw this.notLance();
    return { version: given.version, manifestPath: given.manifest_path };
  }

  private notLance(): PennonError {
    return notLanceAnswer({ subject: `A table's versions at ${this.client.uri}` });
  }
}
