import { describeAdapter } from '@pennon/namespace-testkit';
import adapter from '../src/index.js';
import { temporaryRoot } from './support.js';

const backend = { adapter, depth: 'any', inserts: true } as const;

describeAdapter('on disk', { ...backend, properties: () => ({ root: temporaryRoot(), syncWrites: false }) });

describeAdapter('in memory', { ...backend, private: true, properties: () => ({ root: 'memory://lake' }) });

// The way that a REST server drives it: declare, then write.
describeAdapter('without staging', {
  ...backend,
  adapter: {
    ...adapter,
    connect: async (settings, context) =>
      Object.assign(await adapter.connect(settings, context), { stageTable: undefined }),
  },
  properties: () => ({ root: temporaryRoot(), syncWrites: false }),
});
