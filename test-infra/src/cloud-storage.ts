import { createHmac, randomUUID } from 'node:crypto';
import { useService } from './shared.js';
import { type TestBucket, testBucket } from './storage.js';

export const AZURITE_ACCOUNT = 'devstoreaccount1';
/** Public: every Azurite has it. */
export const AZURITE_KEY = 'Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==';
const SAS_VERSION = '2020-12-06';

/** An account's shared access signature for Azurite. `permissions` are letters of `rwdlac`, in that order. */
export function azuriteSas(permissions = 'rwdlac', until = new Date(Date.now() + 3_600_000)): string {
  const se = until.toISOString().replace(/\.\d+/, '');
  const signed = [AZURITE_ACCOUNT, permissions, 'b', 'sco', '', se, '', '', SAS_VERSION, '', ''].join('\n');
  const sig = createHmac('sha256', Buffer.from(AZURITE_KEY, 'base64')).update(signed).digest('base64');
  return new URLSearchParams({ sv: SAS_VERSION, ss: 'b', srt: 'sco', sp: permissions, se, sig }).toString();
}

/** A new, empty container in the shared Azurite. Its `storage` keeps Lance from looking for credentials. */
export async function createAzureContainer(): Promise<TestBucket> {
  const endpoint = await useService('azure');
  const name = `test-${randomUUID()}`;
  const account = `${endpoint}/${AZURITE_ACCOUNT}`;
  await create(`${account}/${name}?restype=container&${azuriteSas()}`, { method: 'PUT' });
  return testBucket(`az://${name}`, endpoint, {
    azure_storage_account_name: AZURITE_ACCOUNT,
    azure_storage_account_key: AZURITE_KEY,
    azure_storage_endpoint: account,
    allow_http: 'true',
  });
}

/** A new, empty bucket in the shared fake-gcs-server. Its `storage` keeps Lance from looking for credentials. */
export async function createGcsBucket(): Promise<TestBucket> {
  const endpoint = await useService('gcs');
  const name = `test-${randomUUID()}`;
  await create(`${endpoint}/storage/v1/b?project=test`, { method: 'POST', body: JSON.stringify({ name }) });
  const key = { gcs_base_url: endpoint, disable_oauth: true, client_email: '', private_key: '', private_key_id: '' };
  return testBucket(`gs://${name}`, endpoint, {
    google_service_account_key: JSON.stringify(key),
    // Lance would otherwise take the variable BASE_URL, which vitest sets.
    google_base_url: endpoint,
    google_storage_token: 'dummy',
    allow_http: 'true',
  });
}

async function create(url: string, request: RequestInit): Promise<void> {
  const response = await fetch(url, request);
  const body = await response.text();
  if (!response.ok) throw new Error(`Cannot create a bucket at ${new URL(url).origin}: ${response.status} ${body}`);
}
