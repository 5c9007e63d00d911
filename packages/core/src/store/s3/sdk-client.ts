import { S3Client } from '@aws-sdk/client-s3';
import { checkProtocol, type HttpClient } from '../kit.js';
import { type CredentialSource, credentialSource } from './host.js';
import type { S3Config, SignIn } from './s3-config.js';
import { signInError } from './s3-errors.js';

/** What the SDK hands to its transport. */
interface SdkRequest {
  readonly method: string;
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly path: string;
  readonly query?: Readonly<Record<string, string | null>>;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | string;
}

interface SdkTransport {
  handle(request: SdkRequest, options?: { abortSignal?: unknown }): Promise<{ response: object }>;
}

/** The SDK signs and parses. Connections, timeouts and retries are the catalog's, so a client owns nothing to close. */
export function createSdkClient(config: S3Config, region: string, http: HttpClient): S3Client {
  const { credentials, signIn, endpoint, profile } = config;
  const common = commonConfigOf(config, region, http);
  return new S3Client({
    ...common,
    profile,
    forcePathStyle: config.pathStyle,
    retryMode: 'standard',
    defaultsMode: 'legacy',
    expectContinueHeader: false,
    // Many S3-compatible stores refuse the newer checksums, and the signature covers a SHA-256 of the body anyway.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    ...(endpoint && { endpoint, useFipsEndpoint: false, useDualstackEndpoint: false }),
    ...(credentials === 'anonymous'
      ? { credentials: { accessKeyId: '', secretAccessKey: '' }, signer: { sign: async (request) => request } }
      : {
          credentials: signIn ? temporaryCredentials(signIn, credentials, common) : credentials && { ...credentials },
        }),
  });
}

/** What the client of STS shares with that of S3. */
function commonConfigOf(config: S3Config, region: string, http: HttpClient) {
  // The SDK would print what the thrown error says anyway.
  const logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  return { region, requestHandler: transportOf(config, http), maxAttempts: 1, logger };
}

/** The SDK keeps the result, and asks again five minutes before it expires. */
function temporaryCredentials(
  signIn: SignIn,
  keys: Exclude<S3Config['credentials'], 'anonymous'>,
  common: ReturnType<typeof commonConfigOf>,
): CredentialSource {
  const { kind, roleArn, profile, stsEndpoint: endpoint } = signIn;
  const name = roleArn ? `the role ${roleArn}` : kind === 'profile' ? `the profile ${profile}` : `the ${kind}`;
  return async () => {
    try {
      return await (await credentialSource(signIn, keys, { ...common, ...(endpoint && { endpoint }) }))();
    } catch (error) {
      throw signInError(error, name);
    }
  };
}

function transportOf(config: S3Config, http: HttpClient): SdkTransport {
  return {
    async handle({ method, protocol, hostname, port, path, query, headers, body }, options) {
      const origin = `${protocol}//${hostname}${port ? `:${port}` : ''}`;
      // The endpoint may also come from the SDK's own config file.
      checkProtocol('S3', origin, config.allowHttp);
      const request = { method, origin, target: path + queryOf(query ?? {}), headers, body };
      const answer = await http.send(request, config.policy, options?.abortSignal as AbortSignal | undefined);
      return { response: { statusCode: answer.status, headers: answer.headers, body: answer.body } };
    },
  };
}

function queryOf(query: Readonly<Record<string, string | null>>): string {
  const pairs = Object.entries(query).map(([key, value]) => `${escapeAsSigned(key)}=${escapeAsSigned(value ?? '')}`);
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

function escapeAsSigned(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function ignore(): void {}
