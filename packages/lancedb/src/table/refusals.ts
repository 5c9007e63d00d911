import { notOffered } from '../common/errors.js';

const LSM = 'LSM writes';
const COMPUTED = 'Computed columns';

/** The methods of the SDK's tables that Pennon does not offer. Each fails with an error that names its feature. */
export abstract class TableRefusals {
  async setLsmWriteSpec(_spec: object): Promise<never> {
    throw notOffered(LSM, 'mergeInsert works without them');
  }

  async unsetLsmWriteSpec(): Promise<never> {
    throw notOffered(LSM);
  }

  async getLsmWriteSpec(): Promise<never> {
    throw notOffered(LSM);
  }

  async closeLsmWriters(): Promise<never> {
    throw notOffered(LSM);
  }

  async flushLsm(): Promise<never> {
    throw notOffered(LSM);
  }

  async compactLsm(): Promise<never> {
    throw notOffered(LSM);
  }

  async checkpointLsm(): Promise<never> {
    throw notOffered(LSM);
  }

  async getLsmStats(_includeGenerationRows?: boolean): Promise<never> {
    throw notOffered(LSM);
  }

  async refreshColumn(_column: string): Promise<never> {
    throw notOffered(COMPUTED);
  }

  async refreshColumnAsync(_column: string): Promise<never> {
    throw notOffered(COMPUTED);
  }

  async functionErrors(_options?: object): Promise<never> {
    throw notOffered(COMPUTED);
  }

  async refreshMaterializedView(_full?: boolean, _sourceVersion?: number): Promise<never> {
    throw notOffered('Materialized views');
  }

  async materializedViewDefinition(): Promise<never> {
    throw notOffered('Materialized views');
  }

  async prewarmData(_columns?: string[]): Promise<never> {
    throw notOffered('LanceDB Cloud', 'As in the SDK, prewarm_data is currently only supported on remote tables');
  }
}
