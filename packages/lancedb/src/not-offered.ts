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
  /** A service signs in with its own id and secret. */
  ClientCredentials = 'client_credentials',
  /** A person signs in through a browser. */
  AuthorizationCode = 'authorization_code',
  /** A person signs in by entering a code on another device. */
  DeviceCode = 'device_code',
  /** The identity that Azure gives the machine is used. */
  AzureManagedIdentity = 'azure_managed_identity',
}

/** Of LanceDB Cloud. */
export enum ClientAuthMethod {
  /** The client shows no secret. */
  None = 'none',
  /** The secret goes in the `Authorization` header. */
  ClientSecretBasic = 'client_secret_basic',
  /** The secret goes in the request's body. */
  ClientSecretPost = 'client_secret_post',
}
