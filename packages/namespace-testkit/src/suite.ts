import { it } from 'vitest';
import type { Backend } from './backend.js';
import { Fixture } from './fixture.js';

export class Suite {
  constructor(readonly backend: Backend) {}

  /** A test with a fresh catalog and an empty namespace for its tables. */
  test(title: string, body: (fixture: Fixture) => Promise<void>): void {
    const gap = this.backend.knownGaps?.[title];
    const declare = gap === undefined ? it : it.fails;
    declare(gap === undefined ? title : `${title} (known gap: ${gap})`, async () => {
      const fixture = await Fixture.open(this.backend);
      try {
        await body(fixture);
      } finally {
        await fixture.close();
      }
    });
  }
}
