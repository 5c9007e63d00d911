import { describeAdapter } from '@pennon/namespace-testkit';
import { createBucket, createHdfsFolder, HttpProxy } from '@pennon/test-infra';
import { onTestFinished } from 'vitest';
import adapter from '../src/index.js';

const backend = { adapter, depth: 'any', inserts: true } as const;

async function answering(status, code) {
  const { endpoint, properties } = await createBucket();
  const proxy = await HttpProxy.start(endpoint);
  onTestFinished(() => proxy.close());
  proxy.intercept = () => ({ status, body: `<Error><Code>${code}</Code><Message>no</Message></Error>` });
  return { ...properties, 'storage.endpoint': proxy.url, 'storage.client_max_retries': '1' };
}

describeAdapter('on S3', {
  ...backend,
  properties: async () => (await createBucket()).properties,
  outages: {
    'a refused credential': { code: 'PermissionDenied', properties: () => answering(403, 'AccessDenied') },
    'an outage': { code: 'ServiceUnavailable', properties: () => answering(503, 'ServiceUnavailable') },
  },
});

describeAdapter('on HDFS', { ...backend, properties: async () => (await createHdfsFolder()).properties });
