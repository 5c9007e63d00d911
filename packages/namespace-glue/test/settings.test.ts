import { fileURLToPath } from 'node:url';
import { openCatalog } from '@pennon/core';
import { describeSettings } from '@pennon/core/internal';
import { withSettingsTables } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import adapter from '../src/index.js';

it.each([
  [{ access_key_id: 'key' }, 'access_key_id needs secret_access_key'],
  [{ session_token: 'hidden' }, 'session_token needs access_key_id'],
  [{ assume_role_external_id: 'hidden' }, 'assume_role_external_id needs assume_role_arn'],
  [{ assume_role_arn: 'arn', assume_role_timeout_sec: 60 }, 'from 900 to 43200'],
  [{ endpoint: 'localhost:4566' }, 'endpoint must be an http:// or https:// URL'],
  [{ endpoint: 'http://user:hidden@127.0.0.1' }, 'with no credentials'],
])('refuses %o', async (properties, message) => {
  const error = await openCatalog({ impl: adapter, ...properties }).catch((reason) => reason);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain('hidden');
});

// `vitest run PATH --update` rewrites the table.
it('keeps the table of docs/reference/glue.md current', async () => {
  const page = fileURLToPath(new URL('../../../docs/reference/glue.md', import.meta.url));
  await expect(await withSettingsTables(page, { glue: describeSettings(adapter.settings) })).toMatchFileSnapshot(page);
});
