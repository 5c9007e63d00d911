import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { STORAGE_KEYS } from '../../src/store/idle-keys.js';
import { warn } from '../../src/warnings.js';
import { memoryCatalog } from './support.js';

function heard() {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emit.mockRestore());
  return () => emit.mock.calls.map(([message]) => message);
}

it('says a warning once for each catalog', () => {
  const messages = heard();
  const [one, other] = [{}, {}];
  for (const catalog of [one, one, other]) for (const message of ['a', 'b', 'a']) warn(catalog, message);
  expect(messages()).toEqual(['a', 'b', 'a', 'b']);
});

it.each([
  ['storage.regoin', '. Did you mean storage.region?'],
  ['storage.aws_secret_key', '. Did you mean storage.secret_access_key?'],
  ['storage.awsAccessKeyId', '. Did you mean storage.access_key_id?'],
  ['storage.zzz', ''],
  ['storage.aws_unsigned_payload', ": it is a key of Lance's that Pennon does not use"],
  ['storage.azure_disable_tagging', ": it is a key of Lance's that Pennon does not use"],
  ['storage.expires_at_millis', ': it acts only among the options that a catalog server vends'],
  ['hadoop.user.nmae', '. Did you mean hadoop.user.name?'],
  ['hadoop.fs.s3a.access.key', ': S3 is configured with storage.* keys. Did you mean storage.access_key_id?'],
])('warns of %s, without its value', async (key, advice) => {
  const messages = heard();
  await memoryCatalog({ [key]: 'hunter2' });
  expect(messages()).toEqual([`${key} has no effect${advice}`]);
});

it('warns of a spelling that another overrides', async () => {
  const messages = heard();
  await memoryCatalog({ storage: { region: 'a', aws_region: 'b', endpoint: 'c', endpoint_url: 'c' } });
  expect(messages()).toEqual(['storage.region has no effect: storage.aws_region is the same setting, and wins']);
});

it('is silent about the keys that act, which are those in the manual', async () => {
  const messages = heard();
  const manual = readFileSync(new URL('../../../../docs/reference/storage.md', import.meta.url), 'utf8');
  expect(STORAGE_KEYS.filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
  await memoryCatalog({
    storage: Object.fromEntries(STORAGE_KEYS.map((key) => [`AWS_${key.toUpperCase()}`, 'x'])),
    hadoop: { 'user.name': 'x', 'dfs.namenode.http-address.other:8020': 'x' },
  });
  expect(messages()).toEqual([]);
});
