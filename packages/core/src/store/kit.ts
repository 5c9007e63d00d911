// `@pennon/core/store`: all that a store may use of core, whether it is ours or a user's.
export {
  abortError,
  type ErrorCode,
  inContext,
  invalidInput,
  isPennonError,
  messageOf,
  PennonError,
  throwIfAborted,
  unsupported,
} from '../errors.js';
export { settleAll } from '../exec/limiter.js';
export { type RetryPolicy, retry } from '../exec/retry.js';
export { readHadoopSites } from '../options/hadoop-sites.js';
export type { Setting, SettingTable, SettingValues } from '../options/setting.js';
export type { StoreSettings } from '../options/store-settings.js';
export { choiceType, groupType, integerType, sizeType, textType, type ValueType } from '../options/value-types.js';
export { concatBytes, decodeText, encodeText } from '../platform/bytes.js';
export { environmentVariables } from '../platform/host.js';
export { codeOfStatus, type HttpClient, readBody, readBodyInto } from '../platform/http/client.js';
export { BrokenDownload, type HttpRequest, type HttpResponse, type HttpUpload } from '../platform/http/exchange.js';
export { type KerberosClient, type KerberosLogin, startKerberos } from '../platform/kerberos.js';
export { bucketStore } from './bucket-store.js';
export { LiveConfig } from './live-config.js';
export {
  joinPath,
  type LentFile,
  type ObjectInfo,
  type ObjectWriter,
  type Range,
  type StoreCall,
} from './object-store.js';
export { sizeOfParts, splitParts } from './parts.js';
export { defineStore, type Store, type StoreContext, type StoreProvider } from './provider.js';
export { allocateRange, type Coalescing, checkWithin, planReads, splitRange, viewRanges } from './ranges.js';
export { deleteEach, readObject, readSentRange } from './remote/bucket-answers.js';
export type { BucketApi, ListingPage, ListingRequest, PartRules, PartUpload } from './remote/bucket-api.js';
export {
  BUCKET_SETTINGS,
  bucketPolicyOf,
  checkProtocol,
  endpointType,
  storageSetting,
  withPrefix,
} from './remote/bucket-settings.js';
export type { Network } from './remote/network.js';
export { readRanges } from './remote/read-ranges.js';
export { REQUEST_SETTINGS, type RequestPolicy, requestPolicyOf } from './remote/request-policy.js';
export { SignInRequests } from './remote/sign-in-requests.js';
export { durationType, flagType, StorageOptions } from './remote/storage-options.js';
export type { VendedOptions } from './remote/vended-options.js';
export {
  failedAnswer,
  objectAlreadyExists,
  objectNotFound,
  RequestFailure,
  rangePastEnd,
  storeClosed,
  writerEnded,
} from './store-errors.js';
export { escapePath, parseUri, type StoreAddress } from './uri.js';
