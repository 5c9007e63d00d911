import { notOffered } from '../common/errors.js';

const MATERIALIZED = 'Materialized views';
const VIEWS = 'Views';
const JOBS = 'The jobs of LanceDB Cloud';

/** The methods of the SDK's connections that Pennon does not offer. Each fails with an error that names its feature. */
export abstract class ConnectionRefusals {
  async createMaterializedView(_name: string, _source: string, _options?: object): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  async openMaterializedView(_name: string): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  async listMaterializedViews(): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  async dropMaterializedView(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  async dropMaterializedViewAsync(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  async createView(_name: string, _query: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  async describeView(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  async dropView(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  async dropViewAsync(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  async listViews(_namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  async openJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }

  async listJobs(): Promise<never> {
    throw notOffered(JOBS);
  }

  async cancelJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }

  async pauseJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }

  async resumeJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }
}
