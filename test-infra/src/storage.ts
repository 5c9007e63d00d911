import { randomUUID } from 'node:crypto';
import { useService } from './shared.js';

export interface TestBucket {
  /** Such as `s3://NAME`. */
  readonly root: string;
  readonly endpoint: string;
  /** Storage options, for Pennon and Lance alike. */
  readonly storage: Record<string, string>;
  /** `root` and the `storage.*` keys, for `openCatalog`. */
  readonly properties: Record<string, string>;
}

export interface TestHdfsFolder {
  /** `hdfs://HOST:PORT/NAME` */
  readonly root: string;
  /** Of WebHDFS, as `HOST:PORT`. */
  readonly httpAddress: string;
  /** `root` and the `hadoop.*` keys, for `openCatalog`. */
  readonly properties: Record<string, string>;
}

/** A new, empty bucket in the shared S3. */
export async function createBucket(): Promise<TestBucket> {
  const endpoint = await useService('s3');
  const name = `test-${randomUUID()}`;
  const response = await fetch(`${endpoint}/${name}`, { method: 'PUT' });
  const body = await response.text();
  if (!response.ok) throw new Error(`Cannot create a bucket at ${endpoint}: ${response.status} ${body}`);
  return testBucket(`s3://${name}`, endpoint, {
    endpoint,
    allow_http: 'true',
    region: 'us-east-1',
    access_key_id: 'test',
    secret_access_key: 'test',
  });
}

export function testBucket(root: string, endpoint: string, storage: Record<string, string>): TestBucket {
  const prefixed = Object.entries(storage).map(([key, value]) => [`storage.${key}`, value]);
  return { root, endpoint, storage, properties: { root, ...Object.fromEntries(prefixed) } };
}

/** An unused folder in the shared HDFS. WebHDFS is at `PENNON_TEST_WEBHDFS`, or else on the port after the name node's. */
export async function createHdfsFolder(): Promise<TestHdfsFolder> {
  const address = await useService('hdfs');
  const { hostname, port } = new URL(address);
  const httpAddress = process.env.PENNON_TEST_WEBHDFS || `${hostname}:${Number(port) + 1}`;
  const root = `${address}/test-${randomUUID()}`;
  return { root, httpAddress, properties: { root, 'hadoop.dfs.namenode.http-address': httpAddress } };
}
