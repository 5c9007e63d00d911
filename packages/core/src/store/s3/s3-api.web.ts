import { type BucketApi, type StoreContext, unsupported } from '../kit.js';

export async function s3Api(_context: StoreContext): Promise<BucketApi> {
  throw unsupported('s3:// cannot be reached from a browser or an edge runtime');
}
