import { type ServiceError, status } from '@grpc/grpc-js';
import { type ErrorCode, PennonError } from '@pennon/core';
import { StatusDetails } from '../generated/service.js';
import type { Failure } from '../task/job.js';
import { isDropped } from './channel.js';

const BY_STATUS: Partial<Record<status, ErrorCode>> = {
  [status.UNAUTHENTICATED]: 'Unauthenticated',
  [status.PERMISSION_DENIED]: 'PermissionDenied',
  [status.RESOURCE_EXHAUSTED]: 'ResourceExhausted',
  [status.UNIMPLEMENTED]: 'Unsupported',
};
/** By the start of the SQLSTATE. The first that fits counts. */
const BY_SQL_STATE: readonly (readonly [string, ErrorCode])[] = [
  ['42P01', 'TableNotFound'],
  ['0A', 'Unsupported'],
  ['2', 'InvalidInput'],
  ['42', 'InvalidInput'],
  ['P0', 'InvalidInput'],
  ['53', 'ResourceExhausted'],
  ['54', 'ResourceExhausted'],
  ['HY008', 'Aborted'],
];
const LONGEST_MESSAGE = 1000;

/** The executors run another Python than the plan named. */
export class OtherPython extends PennonError {
  constructor(readonly version: string) {
    super('Unsupported', `Spark's executors do not all run the same Python: one has ${version}`);
  }
}

/** Spark has restarted, or has closed an idle session. */
export class SessionLost extends PennonError {
  constructor(authority: string) {
    super('ServiceUnavailable', `Spark at ${authority} has restarted or closed the session. Run the statement again`);
  }
}

/** What Spark says about an error besides its text, such as `errorId` and `sqlState`. */
export function factsOf({ metadata }: ServiceError): ReadonlyMap<string, string> {
  const [bytes] = metadata.get('grpc-status-details-bin');
  try {
    return (bytes instanceof Uint8Array && StatusDetails.decode(bytes).details?.[0]?.info?.facts) || new Map();
  } catch {
    return new Map();
  }
}

/** `causes` are the whole messages of the error and of what led to it, where Spark still had them. */
export function translate(error: ServiceError, causes: readonly string[], authority: string): PennonError {
  const text = [...causes, error.details].join('\n');
  if (/^\[INVALID_HANDLE\.SESSION_/.test(error.details)) return new SessionLost(authority);
  if (isDropped(error) || error.code === status.DEADLINE_EXCEEDED) {
    const reason = error.details.replace(/\s*Resolution note:.*/s, '');
    return new PennonError('ServiceUnavailable', `Cannot reach Spark at ${authority}: ${reason}`);
  }
  const ofTask = taskFailure(text);
  if (ofTask) return ofTask;
  const state = factsOf(error).get('sqlState') ?? /SQLSTATE: (\w{5})/.exec(text)?.[1] ?? '';
  const code = BY_STATUS[error.code] ?? BY_SQL_STATE.find(([start]) => state.startsWith(start))?.[1] ?? 'Internal';
  return new PennonError(code, `Spark: ${summaryOf(causes[0] || error.details)}`, { cause: new Error(text) });
}

function taskFailure(text: string): PennonError | undefined {
  const cause = new Error(text);
  const reported = /\bPennonTaskError: (\{.*\})$/m.exec(text)?.[1];
  if (reported !== undefined) {
    const { code, message, retryable }: Failure = JSON.parse(reported);
    return new PennonError(code, message, { retryable, cause });
  }
  const python = /\[PYTHON_VERSION_MISMATCH\]\D*(\d+\.\d+)/.exec(text)?.[1];
  if (python !== undefined) return new OtherPython(python);
  const lacking = /No module named '(pyarrow|pandas|numpy)'|Cannot run program "([^"]*python[^"]*)"/.exec(text);
  if (lacking === null) return undefined;
  const remedy =
    "Install Python there with `pip install 'pyspark[connect]'`, or point PYSPARK_PYTHON at one that has it";
  return new PennonError('Unsupported', `Spark's executors lack ${lacking[1] ?? lacking[2]}. ${remedy}`, { cause });
}

/** Leaves out stack traces, and plans and positions, which are those of the rewritten query. */
function summaryOf(message: string): string {
  const [first] = message.trim().split(/\n(?:==|\s+at |'|Driver stacktrace)|;\n|;? line \d+ pos \d+/);
  return first.replace(/\s+/g, ' ').slice(0, LONGEST_MESSAGE);
}
