import rest from '@pennon/namespace-rest';
import { describeAdapter } from '@pennon/namespace-testkit';
import { serve } from './support.js';

async function through(extra) {
  const { server, acme } = await serve({}, extra);
  return { uri: server.url, headers: acme.headers, syncWrites: false };
}

const backend = { adapter: rest, depth: 'any', inserts: true } as const;

describeAdapter("on Pennon's server", {
  ...backend,
  properties: () => through({}),
  outages: {
    'a wrong key': {
      code: 'Unauthenticated',
      properties: async () => ({ ...(await through({})), headers: { 'x-api-key': 'wrong' } }),
    },
    'a server that is gone': {
      code: 'ServiceUnavailable',
      async properties() {
        const { server } = await serve();
        await server.close();
        return { uri: server.url, max_retries: 0 };
      },
    },
  },
});

describeAdapter('with managed versions', { ...backend, properties: () => through({ managedVersions: true }) });
