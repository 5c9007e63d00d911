import { type ErrorCode, PennonError } from '@pennon/core/adapter';

/** The metastore's exceptions, without the word `Exception`, and Thrift's own. */
export type ExceptionKind =
  | 'AlreadyExists'
  | 'InvalidObject'
  | 'InvalidOperation'
  | 'Meta'
  | 'NoSuchObject'
  | 'UnknownDB'
  | 'UnknownMethod'
  | 'Other';

const LONGEST_DETAIL = 500;

/** A `MetaException` stands for anything that went wrong in the server, so only its text tells these apart. */
const CODES_BY_TEXT: readonly (readonly [RegExp, ErrorCode])[] = [
  [/AccessControlException|AuthorizationException|Permission denied/, 'PermissionDenied'],
  [/No FileSystem for scheme/, 'InvalidInput'],
  [/JDO\w*Exception|SQL\w*(?:Connection|Recoverable|Timeout)Exception|ConnectException/, 'ServiceUnavailable'],
];

const CODES_BY_KIND: Readonly<Partial<Record<ExceptionKind, ErrorCode>>> = {
  InvalidObject: 'InvalidInput',
  InvalidOperation: 'InvalidInput',
  UnknownMethod: 'Unsupported',
};

/** The server answered a call with an exception. Only the caller knows which object that is about. */
export class Refusal extends PennonError {
  constructor(
    method: string,
    readonly kind: ExceptionKind,
    detail: string = kind,
  ) {
    const [summary] = detail.slice(0, LONGEST_DETAIL).split('\n', 1);
    const code = CODES_BY_TEXT.find(([pattern]) => pattern.test(summary))?.[1] ?? CODES_BY_KIND[kind] ?? 'Internal';
    super(code, `The Hive metastore refused ${method}: ${summary}`);
  }
}

export function isRefusal(error: unknown, ...kinds: ExceptionKind[]): error is Refusal {
  return error instanceof Refusal && (kinds.length === 0 || kinds.includes(error.kind));
}
