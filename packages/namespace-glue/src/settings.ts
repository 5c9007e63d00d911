// The table in docs/reference/glue.md comes from here.
import {
  durationType,
  integerType,
  invalidInput,
  ROOT_SETTINGS,
  type SettingTable,
  type SettingValues,
  textType,
} from '@pennon/core/adapter';

export const GLUE_SETTINGS = {
  ...ROOT_SETTINGS,
  region: { key: 'region', type: textType, whenUnset: 'AWS default chain', description: "Glue's region." },
  catalogId: {
    key: 'catalog_id',
    type: textType,
    whenUnset: "the caller's account",
    description: 'The Data Catalog, such as the id of another account.',
  },
  endpoint: { key: 'endpoint', type: textType, whenUnset: "AWS's own", description: 'The URL of Glue.' },
  accessKeyId: {
    key: 'access_key_id',
    type: textType,
    whenUnset: 'AWS default chain',
    description: 'A static credential, with `secret_access_key`.',
  },
  secretAccessKey: { key: 'secret_access_key', type: textType, description: 'The secret of `access_key_id`.' },
  sessionToken: { key: 'session_token', type: textType, description: 'The token of a temporary `access_key_id`.' },
  assumeRoleArn: {
    key: 'assume_role_arn',
    type: textType,
    description: 'A role to call Glue as. It is assumed with the credential above, and again before it expires.',
  },
  assumeRoleRegion: { key: 'assume_role_region', type: textType, whenUnset: '`region`', description: "STS's region." },
  assumeRoleEndpoint: {
    key: 'assume_role_endpoint',
    type: textType,
    whenUnset: "AWS's own",
    description: 'The URL of STS.',
  },
  assumeRoleExternalId: {
    key: 'assume_role_external_id',
    type: textType,
    description: "The external id that the role's trust policy asks for.",
  },
  assumeRoleSessionName: {
    key: 'assume_role_session_name',
    type: textType,
    whenUnset: 'pennon',
    description: "The session's name, as CloudTrail shows it.",
  },
  assumeRoleTimeoutSec: {
    key: 'assume_role_timeout_sec',
    type: integerType(900, 43_200),
    whenUnset: '3600',
    description: 'How many seconds a session lasts.',
  },
  timeout: {
    key: 'timeout',
    type: durationType,
    default: '30s',
    description: 'The time allowed for one attempt at a request, including finding credentials.',
  },
  maxRetries: {
    key: 'max_retries',
    type: integerType(0),
    default: '6',
    description: 'Retries after throttling or an outage. A change that may have arrived is never repeated.',
  },
} satisfies SettingTable;

export type GlueSettings = SettingValues<typeof GLUE_SETTINGS>;

type Name = keyof GlueSettings;

/** Each setting, with one that it means nothing without. */
const NEEDS: readonly (readonly [Name, Name])[] = [
  ['accessKeyId', 'secretAccessKey'],
  ['secretAccessKey', 'accessKeyId'],
  ['sessionToken', 'accessKeyId'],
  ['assumeRoleRegion', 'assumeRoleArn'],
  ['assumeRoleEndpoint', 'assumeRoleArn'],
  ['assumeRoleExternalId', 'assumeRoleArn'],
  ['assumeRoleSessionName', 'assumeRoleArn'],
  ['assumeRoleTimeoutSec', 'assumeRoleArn'],
];

export function checkSettings(settings: GlueSettings): void {
  for (const [name, needed] of NEEDS) {
    if (settings[name] === undefined || settings[needed] !== undefined) continue;
    throw invalidInput(`${GLUE_SETTINGS[name].key} needs ${GLUE_SETTINGS[needed].key}`);
  }
  for (const name of ['endpoint', 'assumeRoleEndpoint'] as const) {
    const url = settings[name];
    if (url === undefined || (/^https?:\/\/[^@]+$/i.test(url) && URL.canParse(url))) continue;
    throw invalidInput(`${GLUE_SETTINGS[name].key} must be an http:// or https:// URL, with no credentials`);
  }
}
