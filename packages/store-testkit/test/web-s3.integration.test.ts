// The web's S3 client, with `fetch` under it, passes the suite that the SDK does.
import { createHash, createHmac, randomUUID } from 'node:crypto';
import { createBucket, HttpProxy, type ProxyRequest } from '@pennon/test-infra';
import { afterAll, vi } from 'vitest';
import { describeStore } from '../src/index.js';

vi.mock('../../core/src/store/s3/commands.js', () => import('../../core/src/store/s3/commands.web.js'));
vi.mock('../../core/src/store/s3/sdk-client.js', () => import('../../core/src/store/s3/sdk-client.web.js'));
vi.mock('../../core/src/store/s3/host.js', () => import('../../core/src/store/s3/host.web.js'));
vi.mock('../../core/src/platform/http/connections.js', () => import('../../core/src/platform/http/connections.web.js'));

const sha256 = (data: Buffer | string) => createHash('sha256').update(data).digest('hex');

/** LocalStack takes any signature. This is Signature Version 4, of the request as it arrived. */
function isSigned({ method, url, headers, body }: ProxyRequest): boolean {
  const [, scope, names, signature] =
    /=test\/(.*), SignedHeaders=(.*), Signature=(.*)/.exec(headers.authorization ?? '') ?? [];
  if (signature === undefined || headers['x-amz-content-sha256'] !== sha256(body)) return false;
  const [path, query = ''] = url.split('?');
  const lines = names.split(';').map((name) => `${name}:${headers[name]}\n`);
  const canonical = [method, path, query.split('&').sort().join('&'), lines.join(''), names, sha256(body)].join('\n');
  const text = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256(canonical)].join('\n');
  const sign = (key: Buffer, part: string) => createHmac('sha256', key).update(part).digest();
  return [...scope.split('/'), text].reduce(sign, Buffer.from('AWS4test')).toString('hex') === signature;
}

const { root, storage, endpoint } = await createBucket();
const proxy = await HttpProxy.start(endpoint);
proxy.intercept = (request, forward) =>
  isSigned(request) ? forward() : { status: 403, body: '<Error><Code>SignatureDoesNotMatch</Code></Error>' };
afterAll(() => proxy.close());

describeStore('S3 from the web', async () => ({
  root: `${root}/${randomUUID()}`,
  storage: { ...storage, endpoint: proxy.url },
}));
