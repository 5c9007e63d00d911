import type { SettingTable, SettingValues } from '../../options/setting.js';
import { integerType } from '../../options/value-types.js';
import type { HttpLimits } from '../../platform/http/exchange.js';
import { durationType, flagType } from './storage-options.js';

/** How patient a store is with its server. */
export interface RequestPolicy extends Required<Omit<HttpLimits, 'proxy'>>, Pick<HttpLimits, 'proxy'> {
  /** How often a failed request is tried again. */
  readonly retries: number;
  /** Further retries, for a download that breaks off. */
  readonly downloadRetries: number;
  /** Further retries, for a server that asks to slow down. */
  readonly throttledRetries?: number;
  /** No retry starts later than this after the first attempt. */
  readonly retryForMs: number;
  /** For one whole attempt. None by default, since the time that a large transfer needs depends on the link. */
  readonly timeoutMs: number | undefined;
}

/** Lance's keys for every store on a network. */
export const REQUEST_SETTINGS = {
  connectTimeout: { key: 'storage.connect_timeout', type: durationType, default: '5s', description: 'For connecting.' },
  readTimeout: { key: 'storage.read_timeout', type: durationType, description: 'The longest silence on a connection.' },
  timeout: { key: 'storage.timeout', type: durationType, description: 'For one whole attempt.' },
  retries: { key: 'storage.client_max_retries', type: integerType(0), default: '5', description: 'Of one request.' },
  downloadRetries: {
    key: 'storage.download_retry_count',
    type: integerType(0),
    default: '3',
    description: 'Further retries, for a download that breaks off.',
  },
  retryFor: { key: 'storage.client_retry_timeout', type: durationType, default: '180s', description: 'For retrying.' },
  allowInvalidCertificates: {
    key: 'storage.allow_invalid_certificates',
    type: flagType,
    default: 'false',
    description: 'Turns off the check of TLS certificates.',
  },
} satisfies SettingTable;

/** Turns the values of `REQUEST_SETTINGS` into the timeouts and retries of a store's requests. */
export function requestPolicyOf(values: SettingValues<typeof REQUEST_SETTINGS>): RequestPolicy {
  return {
    retries: values.retries,
    downloadRetries: values.downloadRetries,
    retryForMs: values.retryFor,
    timeoutMs: values.timeout,
    connectTimeoutMs: values.connectTimeout,
    readTimeoutMs: values.readTimeout ?? values.timeout ?? 30_000,
    allowInvalidCertificates: values.allowInvalidCertificates,
  };
}
