import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startService } from '@pennon/test-infra';

export interface Server {
  readonly address: string;
  stop(): Promise<void>;
}

/** Lance never syncs. */
async function pennon(settings: object): Promise<Server> {
  const root = await mkdtemp(join(tmpdir(), 'pennon-server-'));
  const child = fork(new URL('./serve.js', import.meta.url), [
    JSON.stringify({ root, syncWrites: false, ...settings }),
  ]);
  const [address] = await once(child, 'message');
  return {
    address,
    async stop() {
      child.disconnect();
      await once(child, 'exit');
      await rm(root, { recursive: true });
    },
  };
}

/** Each starts on an empty folder. */
export const SERVERS: Readonly<Record<string, () => Promise<Server>>> = {
  pennon: () => pennon({}),
  'pennon-opted-in': () => pennon({ shareCommit: true, readConsistencyInterval: '1s' }),
  lance: () => startService('lance-rest'),
};
