import * as messages from '../generated/service.js';
import type { Method } from './channel.js';

function method<Request, Response>(
  name: string,
  request: Method<Request, Response>['request'],
  response: Method<Request, Response>['response'],
): Method<Request, Response> {
  return { name, request, response };
}

export const CONFIGURE = method('Config', messages.ConfigRequest, messages.ConfigResponse);
export const ANALYZE = method('AnalyzePlan', messages.AnalyzeRequest, messages.AnalyzeResponse);
export const EXECUTE = method('ExecutePlan', messages.ExecuteRequest, messages.ExecuteResponse);
export const REATTACH = method('ReattachExecute', messages.ReattachRequest, messages.ExecuteResponse);
export const RELEASE_EXECUTION = method('ReleaseExecute', messages.ReleaseExecutionRequest, messages.Nothing);
export const INTERRUPT = method('Interrupt', messages.InterruptRequest, messages.Nothing);
export const RELEASE_SESSION = method('ReleaseSession', messages.ReleaseSessionRequest, messages.Nothing);
export const UPLOAD = method('AddArtifacts', messages.UploadRequest, messages.UploadResponse);
export const FETCH_ERROR = method('FetchErrorDetails', messages.ErrorRequest, messages.ErrorResponse);
