import {
  bucketPolicyOf,
  checkProtocol,
  invalidInput,
  type RequestPolicy,
  type SettingValues,
  type StorageOptions,
} from '../kit.js';
import { REFUSED_KEYS, S3_SETTINGS as S3, SIGN_IN_SETTINGS } from './settings.js';

const CREDENTIALS = [S3.accessKeyId, S3.secretAccessKey, S3.sessionToken];
const IDENTITY = [...CREDENTIALS, ...Object.values(SIGN_IN_SETTINGS)];
/** Of 32 bytes. */
const KEY_IN_BASE64 = /^[\w+/-]{43}=?$/;

type Options = Readonly<Record<string, string | undefined>>;

interface S3Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

/** How temporary credentials are got. With `roleArn`, those of the `kind`, or the keys, serve to assume that role. */
export interface SignIn extends SettingValues<typeof SIGN_IN_SETTINGS> {
  readonly kind: 'web identity' | 'container' | 'profile' | 'default chain';
  readonly stsEndpoint: string | undefined;
}

export interface S3Config {
  /** Undefined leaves it to `signIn`, or else to the SDK's default chain. */
  readonly credentials: S3Keys | 'anonymous' | undefined;
  readonly signIn: SignIn | undefined;
  readonly profile: string | undefined;
  /** Where to ask first. A bucket that is elsewhere says so. */
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
  readonly pathStyle: boolean;
  readonly allowHttp: boolean;
  readonly equalParts: boolean;
  readonly bulkDelete: boolean;
  /** A directory bucket of S3 Express, or an access point of one. It lists in no order. */
  readonly express: boolean;
  readonly policy: RequestPolicy;
  /** What each kind of request carries, under the SDK's names. */
  readonly inputs: {
    readonly always: { readonly Bucket: string; readonly RequestPayer?: 'requester' };
    /** Every request that touches an object's bytes. */
    readonly customerKey: { readonly SSECustomerAlgorithm?: string; readonly SSECustomerKey?: string };
    /** Requests that begin an upload, or carry its bytes. */
    readonly checksum: { readonly ChecksumAlgorithm?: 'SHA256' | 'CRC32' | 'CRC32C' | 'CRC64NVME' };
    /** Requests that begin an object. */
    readonly creation: {
      readonly ServerSideEncryption?: 'AES256' | 'aws:kms' | 'aws:kms:dsse';
      readonly SSEKMSKeyId?: string;
      readonly BucketKeyEnabled?: boolean;
    };
  };
}

/** `own` comes before the environment. */
export function s3ConfigOf(bucket: string, own: StorageOptions, variables: Options): S3Config {
  own.refuse(REFUSED_KEYS);
  own.refuseVended(...Object.values(SIGN_IN_SETTINGS));
  const options = own.withVariables(variables, 'AWS_');
  const endpoint = options.read(S3.s3Endpoint, S3.endpoint);
  const allowHttp = options.read(S3.allowHttp) ?? false;
  if (endpoint) checkProtocol('S3', endpoint.origin, allowHttp);
  const pathStyle = !(options.read(S3.virtualHosted) ?? !endpoint);
  // For this style Lance wants the bucket in the endpoint, and the SDK adds it.
  if (!pathStyle && endpoint?.hostname.startsWith(`${bucket}.`)) {
    endpoint.hostname = endpoint.hostname.slice(bucket.length + 1);
  }
  const isR2 = endpoint?.hostname.endsWith('.r2.cloudflarestorage.com') ?? false;
  return {
    ...identityOf(own, options),
    profile: own.read(S3.profile),
    region: options.read(S3.region, S3.defaultRegion),
    endpoint: endpoint?.href,
    pathStyle,
    allowHttp,
    equalParts: options.read(S3.equalParts) ?? isR2,
    bulkDelete: !options.read(S3.noBulkDelete),
    express: options.read(S3.express) || /--xa?-s3$/.test(bucket),
    policy: bucketPolicyOf(options),
    inputs: {
      always: { Bucket: bucket, RequestPayer: options.read(S3.requestPayer) ? 'requester' : undefined },
      checksum: { ChecksumAlgorithm: options.read(S3.checksum) },
      ...encryptionOf(options.together(S3.encryption, S3.kmsKey, S3.bucketKey, S3.customerKey)),
    },
  };
}

/** The SDK reads the variables that name a profile, a role or a container by itself. */
function identityOf(own: StorageOptions, options: StorageOptions): Pick<S3Config, 'credentials' | 'signIn'> {
  if (options.together(...IDENTITY, S3.skipSignature).read(S3.skipSignature))
    return { credentials: 'anonymous', signIn: undefined };
  const identity = own.together(...IDENTITY);
  const values = identity.readAll(SIGN_IN_SETTINGS);
  const { scheme, tokenFile, containerUri, containerPath, profile, roleArn, externalId } = values;
  const credentials = keysOf(scheme === 'token' ? options.together(...CREDENTIALS) : identity);
  if (scheme === 'token' && !credentials)
    throw invalidInput('storage.provider_scheme=token needs storage.access_key_id and storage.secret_access_key');
  const stsEndpoint = options.own().read(S3.stsEndpoint)?.href;
  const signIn = (kind: SignIn['kind']): SignIn => ({ ...values, kind, stsEndpoint });
  if (scheme === 'irsa' || (!scheme && !credentials && tokenFile))
    return { credentials: undefined, signIn: signIn('web identity') };
  if (scheme === 'ecs' || (!scheme && !credentials && (containerUri || containerPath)))
    return { credentials: undefined, signIn: signIn('container') };
  if (externalId && !roleArn) throw invalidInput('storage.external_id needs storage.role_arn');
  if (profile && !credentials) return { credentials, signIn: signIn('profile') };
  return { credentials, signIn: roleArn ? signIn('default chain') : undefined };
}

function keysOf(keys: StorageOptions): S3Keys | undefined {
  const [accessKeyId, secretAccessKey, sessionToken] = CREDENTIALS.map((key) => keys.read(key));
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken };
  if (!accessKeyId && !secretAccessKey && !sessionToken) return undefined;
  throw invalidInput('storage.access_key_id and storage.secret_access_key must be given together');
}

function encryptionOf(options: StorageOptions): Omit<S3Config['inputs'], 'always' | 'checksum'> {
  const kind = options.read(S3.encryption);
  const customerKey = options.read(S3.customerKey);
  const kmsKey = options.read(S3.kmsKey);
  if (kmsKey && !kind?.startsWith('aws:kms')) {
    throw invalidInput('storage.sse_kms_key_id needs storage.server_side_encryption to be aws:kms or aws:kms:dsse');
  }
  if (kind !== 'sse-c' && !customerKey) {
    const bucketKey = options.read(S3.bucketKey);
    return {
      customerKey: {},
      creation: { ServerSideEncryption: kind, SSEKMSKeyId: kmsKey, BucketKeyEnabled: bucketKey },
    };
  }
  if (kind !== 'sse-c' || !KEY_IN_BASE64.test(customerKey?.trim() ?? '')) {
    throw invalidInput('storage.server_side_encryption=sse-c goes with 32 bytes in storage.sse_customer_key_base64');
  }
  return { customerKey: { SSECustomerAlgorithm: 'AES256', SSECustomerKey: customerKey }, creation: {} };
}
