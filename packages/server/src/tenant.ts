import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { CatalogProperties } from '@pennon/core';
import {
  booleanType,
  groupType,
  invalidInput,
  listType,
  refuseUnknownSettings,
  resolveSettings,
  type SettingTable,
  type TextProperties,
} from '@pennon/core/adapter';
import { AllowedLocations, isRecord, parseValue } from '@pennon/core/internal';
import type { TenantOptions, Vending, VendingRequest } from './options.js';

const TENANT_SETTINGS = {
  keys: { key: 'keys', type: listType, description: 'Its API keys.' },
  storageOptions: { key: 'storage_options', type: groupType, description: 'What its clients are given.' },
  readOnlyKeys: { key: 'read_only_keys', type: listType, description: 'Its keys that only read.' },
  readOnlyStorageOptions: { key: 'read_only_storage_options', type: groupType, description: 'What those are given.' },
  managedVersions: {
    key: 'managed_versions',
    type: booleanType,
    default: 'false',
    description: 'Its clients commit through the server.',
  },
} satisfies SettingTable;

const SECRET_KEY =
  /secret|token|password|(?:account|access|master|sas)_?key$|customer_?key|^headers?\.(authorization|.*key|cookie)/i;
const SECRET_VARIABLES = [
  'AWS_SECRET_ACCESS_KEY',
  'AWS_SESSION_TOKEN',
  'AZURE_STORAGE_ACCOUNT_KEY',
  'AZURE_STORAGE_SAS_TOKEN',
  'AZURE_CLIENT_SECRET',
  'GOOGLE_SERVICE_ACCOUNT_KEY',
];
/** A shorter text would also match ordinary words. */
const SHORTEST_REDACTED = 8;

/** One tenant's configuration, checked. */
export class Tenant {
  readonly keys: readonly string[];
  readonly readOnlyKeys: readonly string[];
  readonly managedVersions: boolean;
  /** The catalog's properties, with its confinement among them. */
  readonly catalog: CatalogProperties;
  /** Stays the same over a reload that leaves those alone, so that the catalog stays open. */
  readonly catalogKey: string;
  /** Absent only for a sole tenant without keys whose catalog has no root. */
  readonly allowed: AllowedLocations | undefined;
  /** Requests under way, also from before a reload. */
  readonly load: { active: number };
  readonly #secrets: readonly string[];
  readonly #storageOptions: Vending | undefined;
  readonly #readOnlyStorageOptions: Vending | undefined;

  constructor(
    readonly name: string,
    options: TenantOptions,
    before: Tenant | undefined,
  ) {
    if (!isRecord(options) || !isRecord(options.catalog)) throw invalidInput("it needs a 'catalog', with its settings");
    const { catalog, ...rest }: TenantOptions = options;
    const [vendor, readOnlyVendor] = [rest.storageOptions, rest.readOnlyStorageOptions].map((given) =>
      typeof given === 'function' ? given : undefined,
    );
    const plain = {
      ...rest,
      ...(vendor && { storageOptions: undefined }),
      ...(readOnlyVendor && { readOnlyStorageOptions: undefined }),
    };
    refuseUnknownSettings(plain, [TENANT_SETTINGS], 'tenant setting');
    const settings = resolveSettings(TENANT_SETTINGS, plain);
    const { keys = [], readOnlyKeys = [], storageOptions, readOnlyStorageOptions, managedVersions } = settings;
    const allowedLocations = allowedLocationsOf(catalog, keys.length + readOnlyKeys.length > 0);
    this.keys = keys;
    this.readOnlyKeys = readOnlyKeys;
    this.load = before?.load ?? { active: 0 };
    this.managedVersions = managedVersions;
    // A URL would have the server fetch from any host that it can reach, so one must be named among the allowed.
    const noUrls = allowedLocations === undefined && { 'storage.allow_urls': 'false' };
    this.catalog = { ...catalog, ...noUrls, allowed_locations: undefined, allowedLocations };
    this.catalogKey = before && isDeepStrictEqual(before.catalog, this.catalog) ? before.catalogKey : randomUUID();
    this.allowed = allowedLocations && AllowedLocations.before(allowedLocations, catalog.stores);
    this.#secrets = [...secretsIn(catalog, ''), ...SECRET_VARIABLES.flatMap((variable) => process.env[variable] || [])];
    this.#storageOptions = vendor ?? (storageOptions && this.#withoutOwnSecrets(storageOptions));
    this.#readOnlyStorageOptions =
      readOnlyVendor ?? (readOnlyStorageOptions && this.#withoutOwnSecrets(readOnlyStorageOptions));
  }

  async storageOptionsFor(table: VendingRequest, isReadOnly: boolean): Promise<TextProperties | undefined> {
    const given = isReadOnly ? this.#readOnlyStorageOptions : this.#storageOptions;
    if (typeof given !== 'function') return given;
    try {
      return this.#withoutOwnSecrets(parseValue(groupType, 'The result', await given(table)));
    } catch (cause) {
      // As a plain error, whose text is for the log alone.
      throw new Error(`storageOptions failed: ${cause}`, { cause });
    }
  }

  redact(text: string): string {
    const secrets = this.#secrets.filter((secret) => secret.length >= SHORTEST_REDACTED);
    return secrets.reduce((rest, secret) => rest.replaceAll(secret, '[redacted]'), text);
  }

  #withoutOwnSecrets(options: TextProperties): TextProperties {
    const shared = Object.keys(options).find((key) => this.#secrets.includes(options[key]));
    if (shared === undefined) return options;
    throw invalidInput(`storage_options.${shared} is the server's own secret. Give the tenant credentials of its own`);
  }
}

function allowedLocationsOf(catalog: CatalogProperties, required: boolean): readonly string[] | undefined {
  const root = catalog.root === undefined ? undefined : [catalog.root];
  const given = catalog.allowedLocations ?? catalog.allowed_locations ?? root;
  if (given === undefined) {
    if (required) throw invalidInput("its catalog needs a 'root' or 'allowed_locations', to be confined to");
    return catalog.impl === 'dir' ? ['.'] : undefined;
  }
  const locations = parseValue(listType, 'allowed_locations', given);
  if (!locations.some((location) => /^memory:/i.test(location))) return locations;
  throw invalidInput('memory:// cannot be served: no client can reach it, and it is lost when the catalog is idle');
}

function secretsIn(properties: Readonly<Record<string, unknown>>, prefix: string): string[] {
  return Object.entries(properties).flatMap(([key, value]) => {
    if (isRecord(value)) return key === 'impl' ? [] : secretsIn(value, `${prefix}${key}.`);
    return typeof value === 'string' && SECRET_KEY.test(prefix + key) ? [value.replace(/^Bearer /i, '')] : [];
  });
}
