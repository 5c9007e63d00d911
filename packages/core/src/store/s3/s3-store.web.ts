import { unsupported } from '../kit.js';

export class S3Store {
  constructor(_context: unknown) {
    throw unsupported('s3:// cannot be reached from a browser or an edge runtime');
  }
}
