import { codeOfStatus, type ErrorCode, objectAlreadyExists, objectNotFound, PennonError } from '../kit.js';

export interface RemoteException {
  readonly exception?: string;
  readonly message?: string;
}

const ERROR_CODES: ReadonlyMap<string, ErrorCode> = new Map([
  ['AccessControlException', 'PermissionDenied'],
  ['AuthorizationException', 'PermissionDenied'],
  ['SecurityException', 'Unauthenticated'],
  ['IllegalArgumentException', 'InvalidInput'],
  ['InvalidPathException', 'InvalidInput'],
  ['PathComponentTooLongException', 'InvalidInput'],
  ['MaxDirectoryItemsExceededException', 'ResourceExhausted'],
  ['QuotaByStorageTypeExceededException', 'ResourceExhausted'],
  ['DSQuotaExceededException', 'ResourceExhausted'],
  ['NSQuotaExceededException', 'ResourceExhausted'],
  ['AlreadyBeingCreatedException', 'ServiceUnavailable'],
  ['ObserverRetryOnActiveException', 'ServiceUnavailable'],
  ['RetriableException', 'ServiceUnavailable'],
  ['SafeModeException', 'ServiceUnavailable'],
  ['StandbyException', 'ServiceUnavailable'],
]);

export function hdfsError(status: number, failure: RemoteException | undefined, uri: string): PennonError {
  const { exception, message } = failure ?? {};
  if (exception === undefined) return new PennonError(codeOfStatus(status), `the server answered ${status}`);
  if (exception === 'FileNotFoundException') return objectNotFound(uri);
  if (exception === 'FileAlreadyExistsException') return objectAlreadyExists(uri);
  // WebHDFS answers 403 to any IOException, so that status says nothing about rights.
  const usual = ERROR_CODES.get(exception) ?? (status === 403 ? 'Io' : codeOfStatus(status));
  return new PennonError(
    isStaleToken(failure) ? 'ServiceUnavailable' : usual,
    `${exception}: ${(message ?? '').split('\n', 1)[0]}`,
  );
}

/** A delegation token that has expired, or that a standby cannot check. The next attempt gets another. */
export function isStaleToken({ exception, message }: RemoteException = {}): boolean {
  return exception === 'InvalidToken' || (exception === 'SecurityException' && /InvalidToken/.test(message ?? ''));
}
