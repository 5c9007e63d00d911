import { AwsV4Signer } from 'aws4fetch';
import {
  checkProtocol,
  decodeText,
  encodeText,
  type HttpClient,
  type HttpResponse,
  invalidInput,
  PennonError,
  readBody,
  unsupported,
} from '../kit.js';
import { type Call, type Command, type Input, textIn } from './commands.web.js';
import { md5Of } from './host.js';
import type { S3Config } from './s3-config.js';

const ENCRYPTION = 'x-amz-server-side-encryption';
const HEADERS: Readonly<Record<string, string>> = {
  Range: 'range',
  IfNoneMatch: 'if-none-match',
  CopySource: 'x-amz-copy-source',
  RequestPayer: 'x-amz-request-payer',
  ServerSideEncryption: ENCRYPTION,
  SSEKMSKeyId: `${ENCRYPTION}-aws-kms-key-id`,
  BucketKeyEnabled: `${ENCRYPTION}-bucket-key-enabled`,
  SSECustomerAlgorithm: `${ENCRYPTION}-customer-algorithm`,
  SSECustomerKey: `${ENCRYPTION}-customer-key`,
};
const QUERY: Readonly<Record<string, string>> = {
  Prefix: 'prefix',
  Delimiter: 'delimiter',
  MaxKeys: 'max-keys',
  ContinuationToken: 'continuation-token',
  EncodingType: 'encoding-type',
  PartNumber: 'partNumber',
  UploadId: 'uploadId',
};

/** Stands in for the SDK's client: it signs with aws4fetch, and fails in the SDK's way, which s3-errors.ts reads. */
export function createSdkClient(config: S3Config, region: string, http: HttpClient): object {
  const { credentials, signIn, express, inputs, policy } = config;
  if (credentials === undefined || signIn !== undefined) {
    const remedy = 'Give storage.access_key_id and storage.secret_access_key, or set storage.skip_signature to true';
    throw new PennonError(
      'Unauthenticated',
      `a browser or an edge runtime has no profile, role or identity. ${remedy}`,
    );
  }
  if (express || inputs.checksum.ChecksumAlgorithm)
    throw unsupported('a browser or an edge runtime takes neither S3 Express nor storage.checksum_algorithm');
  if (credentials !== 'anonymous' && crypto.subtle === undefined)
    throw unsupported('a page can sign requests only if it comes by https:// or from localhost');
  const cache = new Map<string, ArrayBuffer>();

  async function sign(
    method: string,
    url: string,
    { headers, body }: Call['request'],
  ): Promise<Record<string, string>> {
    if (credentials === 'anonymous' || credentials === undefined) return headers;
    const bytes =
      typeof body === 'string' ? encodeText(body) : ((body ?? new Uint8Array(0)) as Uint8Array<ArrayBuffer>);
    const hash = decodeText(new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)), 'hex');
    const request = { method, url, headers: { ...headers, 'x-amz-content-sha256': hash } };
    const signed = await new AwsV4Signer({ ...request, ...credentials, service: 's3', region, cache }).sign();
    return Object.fromEntries(signed.headers);
  }

  return {
    async send(command: Command, { abortSignal }: { abortSignal: AbortSignal }): Promise<object> {
      const { method, input, marker } = command;
      const { origin, path } = addressOf(config, region, input);
      checkProtocol('S3', origin, config.allowHttp);
      const query = [...(marker ? [marker] : []), ...valuesFor(QUERY, input)].map((pair) =>
        pair.map(escaped).join('='),
      );
      const target = query.length > 0 ? `${path}?${query.join('&')}` : path;
      const headers = Object.fromEntries(valuesFor(HEADERS, input));
      if (typeof input.SSECustomerKey === 'string')
        headers[`${HEADERS.SSECustomerKey}-md5`] = String(await md5Of(encodeText(input.SSECustomerKey, 'base64')));
      if (command.bodyOf) headers['content-type'] = 'application/xml';
      const send = async ({ request }: Call): Promise<HttpResponse> => {
        const signed = await sign(method, origin + target, request);
        return http.send({ method, origin, target, headers: signed, body: request.body }, policy, abortSignal);
      };
      const request = { headers, body: command.bodyOf?.(input) ?? input.Body };
      return outputOf(command, await command.steps.reduce((next, step) => step(next), send)({ request }));
    },
  };
}

function addressOf(
  { endpoint, pathStyle }: S3Config,
  region: string,
  { Bucket, Key }: Input,
): { origin: string; path: string } {
  // `fetch` would resolve such a part, and so reach another key.
  if (Key !== undefined && /(^|\/)\.\.?(\/|$)/.test(Key))
    throw invalidInput(`the key ${Key} has a "." or ".." part, which a browser or an edge runtime cannot send`);
  const url = new URL(endpoint ?? `https://s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`);
  const isInHost = !pathStyle && /^[a-z\d-]+$/.test(Bucket) && !/^[\d.]+$|:/.test(url.hostname);
  if (isInHost) url.hostname = `${Bucket}.${url.hostname}`;
  const parts = [...(isInHost ? [] : [Bucket]), ...(Key ?? '').split('/')];
  return { origin: url.origin, path: `${url.pathname.replace(/\/$/, '')}/${parts.map(escaped).join('/')}` };
}

async function outputOf(
  { method, fromXml, streams }: Command,
  { status, headers, body }: HttpResponse,
): Promise<object> {
  const xml = streams && status < 300 ? '' : decodeText(await readBody(body));
  // A copy or the end of an upload can fail after its status was sent.
  if (status >= 300 || /^(<\?xml[^>]*>)?\s*<Error[\s>]/.test(xml)) {
    const [Code, Region] = [textIn(xml, 'Code'), textIn(xml, 'Region')];
    throw Object.assign(new Error(textIn(xml, 'Message') ?? ''), {
      Code,
      Region,
      $response: { statusCode: status, headers },
    });
  }
  if (fromXml) return fromXml(xml);
  const { etag, 'last-modified': modified, 'content-length': length, 'content-range': range } = headers;
  if (method !== 'DELETE' && (etag === undefined || (status === 206 && range === undefined))) {
    body.destroy();
    const remedy = "Check storage.endpoint. For a page, the bucket's CORS rules must expose both headers";
    throw new PennonError('Io', `the answer shows no ETag or no Content-Range. ${remedy}`);
  }
  return {
    ETag: etag,
    LastModified: modified === undefined ? undefined : new Date(modified),
    ContentLength: length === undefined ? undefined : Number(length),
    ContentRange: range,
    Body: body,
  };
}

function valuesFor(names: Readonly<Record<string, string>>, input: Input): [string, string][] {
  return Object.entries(names).flatMap(([field, name]) =>
    input[field] === undefined ? [] : [[name, String(input[field])]],
  );
}

function escaped(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}
