import {
  codeOfStatus,
  type ErrorCode,
  failedAnswer,
  type HttpResponse,
  objectNotFound,
  PennonError,
  readBody,
} from '@pennon/core/store';

/** What Azure said of a request that failed. */
export interface Failure {
  readonly status: number;
  /** Such as `BlobNotFound`. Absent if the answer came from something else on the way. */
  readonly name: string | undefined;
  readonly text: string | undefined;
}

const ERROR_CODES: ReadonlyMap<string, ErrorCode> = new Map([
  ['AuthenticationFailed', 'Unauthenticated'],
  ['InvalidAuthenticationInfo', 'Unauthenticated'],
  ['NoAuthenticationInformation', 'Unauthenticated'],
  // What a private container tells those who give no credentials.
  ['ResourceNotFound', 'PermissionDenied'],
  ['PublicAccessNotPermitted', 'PermissionDenied'],
  ['BlobImmutableDueToPolicy', 'PermissionDenied'],
  ['BlobImmutableDueToLegalHold', 'PermissionDenied'],
  ['ContainerNotFound', 'InvalidInput'],
  ['InvalidResourceName', 'InvalidInput'],
  ['InvalidUri', 'InvalidInput'],
  ['OutOfRangeInput', 'InvalidInput'],
  ['ServerBusy', 'Throttling'],
]);

export async function answerOf({ status, headers, body }: HttpResponse): Promise<Failure> {
  const xml = new TextDecoder().decode(await readBody(body));
  // Only the first line: the details quote what was signed.
  const text = /<Message>([^<\r\n]*)/.exec(xml)?.[1];
  return { status, name: headers['x-ms-error-code'] ?? /<Code>(\w+)</.exec(xml)?.[1], text };
}

export function isAbsence({ status, name }: Failure): boolean {
  return status === 404 && name === 'BlobNotFound';
}

export function azureError(failure: Failure, uri: string): PennonError {
  if (isAbsence(failure)) return objectNotFound(uri);
  const { status, name, text } = failure;
  const detail = `${name ? ` ${name}` : ''}${name && text ? `: ${text}` : ''}`;
  return failedAnswer(
    ERROR_CODES.get(name ?? '') ?? codeOfStatus(status),
    `the server answered ${status}${detail}`,
    status,
  );
}

export function notAzureAnswer(): PennonError {
  return new PennonError('Io', "the server's answer is not that of Azure Blob Storage. Check storage.endpoint");
}
