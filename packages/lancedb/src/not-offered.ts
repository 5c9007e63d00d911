// What the SDK exports for the features that Pennon does not offer. Importing them works, and using them says so.
import type { Untyped } from './common/arrow.js';
import { notOffered } from './common/errors.js';

function refusedClass(feature: string): new (...parameters: Untyped[]) => Untyped {
  return class {
    constructor() {
      throw notOffered(feature);
    }
  };
}

const CloudClass = refusedClass('LanceDB Cloud');

/** Of LanceDB Cloud, and so not offered. */
export class Catalog extends CloudClass {}
/** Of LanceDB Cloud, and so not offered. */
export class HeaderProvider extends CloudClass {}
/** Of LanceDB Cloud, and so not offered. */
export class StaticHeaderProvider extends CloudClass {}
/** Of LanceDB Cloud, and so not offered. */
export class OAuthHeaderProvider extends CloudClass {}
/** Of LanceDB Cloud, and so not offered. */
export class NativeJsHeaderProvider extends CloudClass {}
/** Of LanceDB Cloud, and so not offered. */
export class OAuthSession extends CloudClass {}
/** Not offered. */
export class MaterializedView extends refusedClass('Materialized views') {}

/** Of LanceDB Cloud, and so not offered. */
export async function connectCatalog(_endpoint: string, _options?: object): Promise<never> {
  throw notOffered('LanceDB Cloud');
}

/** Not offered. */
export function instrumentLanceDbMetrics(_meterProvider?: object): never {
  throw notOffered("The OpenTelemetry metrics of LanceDB's native library", 'Pennon has traces of its own');
}

/** Of LanceDB Cloud. */
export enum OAuthFlowType {
  ClientCredentials = 'client_credentials',
  AuthorizationCode = 'authorization_code',
  DeviceCode = 'device_code',
  AzureManagedIdentity = 'azure_managed_identity',
}

/** Of LanceDB Cloud. */
export enum ClientAuthMethod {
  None = 'none',
  ClientSecretBasic = 'client_secret_basic',
  ClientSecretPost = 'client_secret_post',
}
