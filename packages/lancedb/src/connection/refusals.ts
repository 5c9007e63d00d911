import { notOffered } from '../common/errors.js';

const MATERIALIZED = 'Materialized views';
const VIEWS = 'Views';
const JOBS = 'The jobs of LanceDB Cloud';

/** The methods of the SDK's connections that Pennon does not offer. Each fails with an error that names its feature. */
export abstract class ConnectionRefusals {
  /** Always throws, since Pennon has no materialized views. */
  async createMaterializedView(_name: string, _source: string, _options?: object): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  /** Always throws, since Pennon has no materialized views. */
  async openMaterializedView(_name: string): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  /** Always throws, since Pennon has no materialized views. */
  async listMaterializedViews(): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  /** Always throws, since Pennon has no materialized views. */
  async dropMaterializedView(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  /** Always throws, since Pennon has no materialized views. */
  async dropMaterializedViewAsync(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(MATERIALIZED);
  }

  /** Always throws, since Pennon stores no views. */
  async createView(_name: string, _query: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  /** Always throws, since Pennon stores no views. */
  async describeView(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  /** Always throws, since Pennon stores no views. */
  async dropView(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  /** Always throws, since Pennon stores no views. */
  async dropViewAsync(_name: string, _namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  /** Always throws, since Pennon stores no views. */
  async listViews(_namespacePath?: string[]): Promise<never> {
    throw notOffered(VIEWS);
  }

  /** Always throws, since only LanceDB Cloud keeps records of jobs. */
  async openJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }

  /** Always throws, since only LanceDB Cloud keeps records of jobs. */
  async listJobs(): Promise<never> {
    throw notOffered(JOBS);
  }

  /** Always throws, since only LanceDB Cloud keeps records of jobs. */
  async cancelJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }

  /** Always throws, since only LanceDB Cloud keeps records of jobs. */
  async pauseJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }

  /** Always throws, since only LanceDB Cloud keeps records of jobs. */
  async resumeJob(_jobId: string): Promise<never> {
    throw notOffered(JOBS);
  }
}
