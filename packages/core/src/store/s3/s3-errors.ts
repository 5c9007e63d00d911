import {
  codeOfStatus,
  type ErrorCode,
  failedAnswer,
  isPennonError,
  messageOf,
  objectAlreadyExists,
  objectNotFound,
  PennonError,
  RequestFailure,
} from '../kit.js';

/** What S3 said, without the SDK's response object: that leads back to the request, and so to its credentials. */
interface S3Answer {
  /** S3's error code, such as `NoSuchKey`. */
  readonly name: string;
  readonly status: number | undefined;
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Where the bucket is, if the answer says. */
  readonly region: string | undefined;
}

interface SdkError extends Error {
  readonly Code?: string;
  readonly Region?: string;
  readonly $response?: { readonly statusCode?: number; readonly headers?: Record<string, string> };
}

const ERROR_CODES: ReadonlyMap<string, ErrorCode> = new Map([
  ['AccessDenied', 'PermissionDenied'],
  ['CredentialsProviderError', 'Unauthenticated'],
  ['ExpiredToken', 'Unauthenticated'],
  ['InvalidAccessKeyId', 'Unauthenticated'],
  ['InvalidToken', 'Unauthenticated'],
  ['SignatureDoesNotMatch', 'Unauthenticated'],
  ['TokenRefreshRequired', 'Unauthenticated'],
  ['NoSuchBucket', 'InvalidInput'],
  ['ConditionalRequestConflict', 'ServiceUnavailable'],
  ['IncompleteBody', 'ServiceUnavailable'],
  ['InternalError', 'ServiceUnavailable'],
  ['OperationAborted', 'ServiceUnavailable'],
  ['RequestTimeout', 'ServiceUnavailable'],
  // The SDK corrects its clock from this answer.
  ['RequestTimeTooSkewed', 'ServiceUnavailable'],
]);

/** The names that the AWS SDKs take for throttling. S3 passes some on from KMS or STS, with the status 400. */
const THROTTLED =
  /Throttl|^SlowDown|^TooManyRequests|^(?:Request|Bandwidth)?LimitExceeded|^PriorRequestNotComplete|^ProvisionedThroughput/;

export function answerOf(error: unknown): S3Answer {
  const { Code, Region, $response, name = '' } = (error ?? {}) as Partial<SdkError>;
  const headers = $response?.headers ?? {};
  return {
    name: Code ?? name,
    status: $response?.statusCode,
    headers,
    region: headers['x-amz-bucket-region'] ?? Region,
  };
}

export function codeOfS3Name(name: string): ErrorCode | undefined {
  return THROTTLED.test(name) ? 'Throttling' : ERROR_CODES.get(name);
}

export function s3Error(error: unknown, uri: string): PennonError {
  if (isPennonError(error)) return error;
  const { name, status, headers } = answerOf(error);
  if (name === 'NoSuchKey') return objectNotFound(uri);
  if (status === 412) return objectAlreadyExists(uri);
  const [text] = messageOf(error).split('\n', 1);
  if (status === undefined) return new PennonError(ERROR_CODES.get(name) ?? 'Io', text);
  const isNamed = Boolean((error as SdkError).Code);
  // The answer to a HEAD has no body, and S3's own 503 asks to slow down.
  const slowsDown = status === 503 && !isNamed && headers['x-amz-request-id'] !== undefined;
  // A failure after a good status is a body that broke off.
  const code =
    codeOfS3Name(slowsDown ? 'SlowDown' : name) ?? (status < 300 ? 'ServiceUnavailable' : codeOfStatus(status));
  const detail = isNamed ? ` ${name}: ${text}` : status < 300 ? `, then: ${text}` : '';
  return failedAnswer(code, `the server answered ${status}${detail}`, status);
}

/** Only a source that is down or busy is asked again. */
export function signInError(error: unknown, source: string): PennonError {
  const { code, message, retryable } = s3Error(error, source);
  return new RequestFailure(retryable ? code : 'Unauthenticated', `no credentials from ${source}: ${message}`, false);
}

export function notS3Answer(): PennonError {
  return new PennonError('Io', "the server's answer is not that of an S3 store. Check storage.endpoint");
}
