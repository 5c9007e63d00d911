import { fileURLToPath } from 'node:url';
import { withSettingsTables } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { describeSettings } from '../../src/options/describe.js';

const PAGE = fileURLToPath(new URL('../../../../docs/reference/settings.md', import.meta.url));
const SECTIONS = ['catalog', 'environment', 'write', 'table'];

// `vitest run PATH --update` rewrites the tables.
it('keeps the tables of docs/reference/settings.md current', async () => {
  const sections = Object.fromEntries(SECTIONS.map((section) => [section, describeSettings(section)]));
  await expect(await withSettingsTables(PAGE, sections)).toMatchFileSnapshot(PAGE);
});
