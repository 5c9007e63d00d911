import { describe } from 'vitest';
import { storeSuite } from './store-suite.js';
import { temporaryFolder } from './support.js';

describe('local', () => storeSuite(async () => ({ root: temporaryFolder() })));
describe('local, unsynced', () =>
  storeSuite(async () => ({ root: temporaryFolder(), settings: { syncWrites: false } })));
describe('memory', () => storeSuite(async () => ({ root: 'memory://lake' })));
