import { describe } from 'vitest';
import type { Backend } from './backend.js';
import { createCases } from './create-cases.js';
import { isolationCases } from './isolation-cases.js';
import { nameCases } from './name-cases.js';
import { namespaceCases } from './namespace-cases.js';
import { Suite } from './suite.js';
import { tableCases } from './table-cases.js';

export type { Backend, ForeignTable } from './backend.js';

/** Declares, in the calling vitest file, the tests that every catalog adapter must pass. */
export function describeAdapter(title: string, backend: Backend): void {
  describe(title, () => {
    const suite = new Suite(backend);
    describe('namespaces', () => namespaceCases(suite));
    describe('tables', () => tableCases(suite));
    describe('creating', () => createCases(suite));
    describe('names', () => nameCases(suite));
    describe('isolation', () => isolationCases(suite));
  });
}
