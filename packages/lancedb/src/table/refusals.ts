import { notOffered } from '../common/errors.js';

const LSM = 'LSM writes';
const COMPUTED = 'Computed columns';

/** The methods of the SDK's tables that Pennon does not offer. Each fails with an error that names its feature. */
export abstract class TableRefusals {
  /** Always throws, since Pennon has no LSM writes. */
  async setLsmWriteSpec(_spec: object): Promise<never> {
    throw notOffered(LSM, 'mergeInsert works without them');
  }

  /** Always throws, since Pennon has no LSM writes. */
  async unsetLsmWriteSpec(): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon has no LSM writes. */
  async getLsmWriteSpec(): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon has no LSM writes. */
  async closeLsmWriters(): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon has no LSM writes. */
  async flushLsm(): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon has no LSM writes. */
  async compactLsm(): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon has no LSM writes. */
  async checkpointLsm(): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon has no LSM writes. */
  async getLsmStats(_includeGenerationRows?: boolean): Promise<never> {
    throw notOffered(LSM);
  }

  /** Always throws, since Pennon does not offer this call. */
  async refreshColumn(_column: string): Promise<never> {
    throw notOffered(COMPUTED);
  }

  /** Always throws, since Pennon does not offer this call. */
  async refreshColumnAsync(_column: string): Promise<never> {
    throw notOffered(COMPUTED);
  }

  /** Always throws, since Pennon does not offer this call. */
  async functionErrors(_options?: object): Promise<never> {
    throw notOffered(COMPUTED);
  }

  /** Always throws, since Pennon has no materialized views. */
  async refreshMaterializedView(_full?: boolean, _sourceVersion?: number): Promise<never> {
    throw notOffered('Materialized views');
  }

  /** Always throws, since Pennon has no materialized views. */
  async materializedViewDefinition(): Promise<never> {
    throw notOffered('Materialized views');
  }

  /** Always throws, since Pennon does not offer this call. */
  async prewarmData(_columns?: string[]): Promise<never> {
    throw notOffered('LanceDB Cloud', 'As in the SDK, prewarm_data is currently only supported on remote tables');
  }
}
