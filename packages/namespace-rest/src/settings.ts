import {
  choiceType,
  durationType,
  groupType,
  integerType,
  type SettingTable,
  type SettingValues,
  textType,
  type ValueType,
} from '@pennon/core/adapter';
import { DEFAULT_DELIMITER } from './routes.js';

const serverType: ValueType<string> = {
  name: 'URL',
  expected: 'an http:// or https:// URL with no user name or query. Credentials go in headers.*',
  quotable: false,
  parse(value) {
    const url = URL.canParse(String(value)) ? new URL(String(value)) : undefined;
    const plain = url !== undefined && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname;
    return plain ? url.href.replace(/\/+$/, '') : undefined;
  },
};

const tokenUrlType: ValueType<string> = {
  ...serverType,
  expected: 'an http:// or https:// URL with no user name',
  parse(value) {
    const url = URL.canParse(String(value)) ? new URL(String(value)) : undefined;
    return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url.href : undefined;
  },
};

export const REST_SETTINGS = {
  uri: { key: 'uri', type: serverType, required: true, description: "The server's address, without `/v1`." },
  headers: { key: 'headers.*', type: groupType, description: 'Sent with every request.' },
  header: { key: 'header.*', type: groupType, description: "Lance's other spelling of `headers.*`." },
  delimiter: {
    key: 'delimiter',
    type: textType,
    default: DEFAULT_DELIMITER,
    description: 'Joins the parts of an id in a URL. A name that holds it is refused.',
  },
  connectTimeout: {
    key: 'connect_timeout',
    type: durationType,
    default: '5s',
    description: 'How long to wait for a connection.',
  },
  readTimeout: {
    key: 'read_timeout',
    type: durationType,
    default: '60s',
    description: 'The longest silence of the server during a call.',
  },
  maxRetries: {
    key: 'max_retries',
    type: integerType(0),
    default: '3',
    description: 'Further attempts at a read, or at a write that never left.',
  },
  tlsCaCert: { key: 'tls.ssl_ca_cert', type: textType, description: 'A PEM file of the only authorities to trust.' },
  tlsCertFile: { key: 'tls.cert_file', type: textType, description: 'A PEM file with a client certificate.' },
  tlsKeyFile: { key: 'tls.key_file', type: textType, description: 'A PEM file with its private key.' },
  oauth2ClientId: { key: 'oauth2.client_id', type: textType, description: 'Signs in by OAuth 2.0 client credentials.' },
  oauth2ClientSecret: {
    key: 'oauth2.client_secret',
    type: { ...textType, quotable: false },
    description: 'Its secret.',
  },
  oauth2TokenUrl: {
    key: 'oauth2.token_url',
    type: tokenUrlType,
    whenUnset: '`/oauth/token` below `uri`',
    description: 'Where tokens come from.',
  },
  oauth2Scope: { key: 'oauth2.scope', type: textType, description: 'The scopes to ask for, with spaces between.' },
  oauth2Params: { key: 'oauth2.params.*', type: groupType, description: 'Further fields, such as `audience`.' },
  oauth2AuthMethod: {
    key: 'oauth2.auth_method',
    type: choiceType({ basic: 'basic', post: 'post' }),
    whenUnset: 'basic',
    description: 'Whether the secret goes in a Basic header, or in the form.',
  },
} satisfies SettingTable;

export type RestSettings = SettingValues<typeof REST_SETTINGS>;
