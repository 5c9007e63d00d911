import type { BucketApi, StoreContext } from '../kit.js';
import { Bucket } from './bucket.js';
import { listPage } from './listing.js';
import { MultipartUpload } from './multipart-upload.js';
import { s3PartRules } from './part-sizes.js';
import { ObjectReader } from './reading.js';
import { copyObject, deleteKeys, putObject } from './writing.js';

/** One bucket, reached with one set of storage options. */
export async function s3Api(context: StoreContext): Promise<BucketApi> {
  const bucket = await Bucket.open(context);
  const reader = new ObjectReader(bucket);
  return {
    listsInOrder: !bucket.config.express,
    untrusted: `${bucket.config.endpoint} ${bucket.name}`,
    head: (path, signal) => reader.head(path, signal),
    get: (path, signal) => reader.get(path, signal),
    fill: (path, range, target, signal) => reader.fill(path, range, target, signal),
    put: (path, bytes, call) => putObject(bucket, path, bytes, call),
    listPage: (request, signal) => listPage(bucket, request, signal),
    delete: (keys, signal) => deleteKeys(bucket, keys, signal),
    copy: (from, to, signal) => copyObject(bucket, from, to, signal),
    beginUpload: (path) => MultipartUpload.begin(bucket, path),
    partRules: (initialSize) => s3PartRules(initialSize, bucket.config.equalParts),
  };
}
