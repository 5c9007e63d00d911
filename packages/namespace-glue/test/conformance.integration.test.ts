import { describeAdapter } from '@pennon/namespace-testkit';
import { createBucket } from '@pennon/test-infra';
import adapter from '../src/index.js';
import { ACCOUNT, askGlue, glueProxy, likeAws, refusal } from './support.js';

const behind = async (intercept) => ({ ...ACCOUNT, endpoint: (await glueProxy(intercept)).url });
const outage = (code, reply) => ({
  code,
  properties: async () => ({ ...(await behind(() => reply)), max_retries: 0 }),
});

describeAdapter('on Glue, with data in S3', {
  adapter,
  depth: 1,
  foldsCase: true,
  inserts: true,
  properties: async () => ({ ...(await createBucket()).properties, ...(await behind(likeAws())) }),
  async createForeignTable([DatabaseName, Name]) {
    await askGlue('CreateTable', { DatabaseName, TableInput: { Name, Parameters: { table_type: 'ICEBERG' } } });
    return { stillExists: async () => 'Table' in (await askGlue('GetTable', { DatabaseName, Name })) };
  },
  outages: {
    'an unknown key': outage('Unauthenticated', refusal('UnrecognizedClientException')),
    'a missing permission': outage('PermissionDenied', refusal('AccessDeniedException')),
    'a bare 403': outage('PermissionDenied', { status: 403, body: 'Forbidden' }),
    'a 503': outage('ServiceUnavailable', { status: 503, body: '<html>Later</html>' }),
    'a dropped connection': outage('ServiceUnavailable', 'reset'),
    'endless throttling': outage('Throttling', refusal('ThrottlingException')),
    'an HTML 404': outage('Io', { status: 404, body: '<html>Not here</html>' }),
    'an HTML 200': outage('Io', { status: 200, body: '<html>Welcome</html>' }),
    'an empty 200': outage('Io', { status: 200, body: '{}' }),
  },
});
