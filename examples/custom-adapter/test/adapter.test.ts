import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeAdapter } from '@pennon/namespace-testkit';
import { onTestFinished } from 'vitest';
import adapter from '../adapter.js';

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-registry-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

describeAdapter('a registry of files', {
  adapter,
  properties: () => ({ registry: temporaryFolder(), root: temporaryFolder(), syncWrites: false }),
  depth: 1,
  foldsCase: true,
  inserts: true,
  outages: {
    'a registry that is no folder': { code: 'Io', properties: () => ({ registry: fileURLToPath(import.meta.url) }) },
  },
});
