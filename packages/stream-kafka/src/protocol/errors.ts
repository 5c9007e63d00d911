import { type ErrorCode, PennonError } from '@pennon/core/adapter';

export const OFFSET_OUT_OF_RANGE = 1;
export const UNKNOWN_TOPIC = 3;
export const ILLEGAL_SASL_STATE = 34;

/** The protocol's error codes that a reader can meet. */
const ERRORS: Readonly<Record<number, readonly [string, ErrorCode]>> = {
  [-1]: ['UNKNOWN_SERVER_ERROR', 'ServiceUnavailable'],
  2: ['CORRUPT_MESSAGE', 'CorruptData'],
  [UNKNOWN_TOPIC]: ['UNKNOWN_TOPIC_OR_PARTITION', 'ServiceUnavailable'],
  5: ['LEADER_NOT_AVAILABLE', 'ServiceUnavailable'],
  6: ['NOT_LEADER_OR_FOLLOWER', 'ServiceUnavailable'],
  7: ['REQUEST_TIMED_OUT', 'ServiceUnavailable'],
  8: ['BROKER_NOT_AVAILABLE', 'ServiceUnavailable'],
  9: ['REPLICA_NOT_AVAILABLE', 'ServiceUnavailable'],
  13: ['NETWORK_EXCEPTION', 'ServiceUnavailable'],
  17: ['INVALID_TOPIC_EXCEPTION', 'InvalidInput'],
  29: ['TOPIC_AUTHORIZATION_FAILED: the user needs the rights to describe and read the topic', 'PermissionDenied'],
  35: ['UNSUPPORTED_VERSION', 'Unsupported'],
  56: ['KAFKA_STORAGE_ERROR', 'ServiceUnavailable'],
  74: ['FENCED_LEADER_EPOCH', 'ServiceUnavailable'],
  75: ['UNKNOWN_LEADER_EPOCH', 'ServiceUnavailable'],
  78: ['OFFSET_NOT_AVAILABLE', 'ServiceUnavailable'],
};

export function checkCode(code: number): void {
  if (code === 0) return;
  const [name, kind] = ERRORS[code] ?? [`the error ${code}`, 'Io'];
  throw new PennonError(kind, `the broker answered ${name}`);
}

export function unavailable(message: string, cause?: unknown): PennonError {
  return new PennonError('ServiceUnavailable', message, { cause });
}
