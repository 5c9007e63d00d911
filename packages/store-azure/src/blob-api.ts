import {
  type BucketApi,
  deleteEach,
  type HttpResponse,
  type ObjectInfo,
  objectAlreadyExists,
  objectNotFound,
  rangePastEnd,
  readBody,
  readObject,
  readSentRange,
  type StoreContext,
} from '@pennon/core/store';
import { beginBlocks, blockRules, STORED } from './blocks.js';
import { Container, type Reading } from './container.js';
import { type Failure, isAbsence, notAzureAnswer } from './errors.js';
import { objectInfoOf, pageOf } from './listing.js';
import { blobNameOf } from './location.js';

type Signal = AbortSignal | undefined;

/** A signature that may create but not write gets the last of these. */
const TAKEN = ['BlobAlreadyExists', 'PathAlreadyExists', 'ConditionNotMet', 'UnauthorizedBlobOverwrite'];

/** One container, through the Blob service. That also serves an account of Data Lake Storage. */
export function blobApi(context: StoreContext): BucketApi {
  const container = new Container(context);
  const { uriOf } = context;
  const { isCustomEndpoint, origin, path: containerPath } = container.config;
  const look = <T>(blob: string, signal: Signal, see: (response: HttpResponse) => T): Promise<T | undefined> =>
    container.call<T | undefined>('read', blob, { method: 'HEAD', blob }, signal, {
      read: (response) => drained(response).then(see),
      recover: (failure) => (isAbsence(failure) ? { result: undefined } : undefined),
    });
  const remove = (blob: string, signal: Signal, isHarmless: (failure: Failure) => boolean): Promise<void> => {
    const reading: Reading<void> = {
      async read(response) {
        if ((await drained(response)).status !== 202) throw notAzureAnswer();
      },
      recover: (failure) => (isAbsence(failure) || isHarmless(failure) ? { result: undefined } : undefined),
    };
    return container.call('delete', blob, { method: 'DELETE', blob }, signal, reading);
  };
  return {
    listsInOrder: true,
    untrusted: isCustomEndpoint ? origin + containerPath : undefined,
    head: (blob, signal) => look(blob, signal, (response) => (isFolder(response) ? undefined : infoOf(blob, response))),
    get: (blob, signal) =>
      container.call('read', blob, { method: 'GET', blob }, signal, {
        read(response) {
          if (isFolder(response)) throw objectNotFound(uriOf(blob));
          return readObject(response.body, infoOf(blob, response));
        },
      }),
    fill(blob, range, target, signal) {
      const headers = { range: `bytes=${range.start}-${range.end - 1}` };
      return container.call<void>('read', blob, { method: 'GET', blob, headers }, signal, {
        async read(response) {
          if (!response.headers.etag || !(await readSentRange(response, range, target, uriOf(blob))))
            throw notAzureAnswer();
        },
        recover({ status }) {
          if (status === 416) throw rangePastEnd(uriOf(blob), range);
          return undefined;
        },
      });
    },
    put(blob, body, call) {
      const headers = { 'x-ms-blob-type': 'BlockBlob', ...(call?.ifAbsent && { 'if-none-match': '*' }) };
      return container.call('write', blob, { method: 'PUT', blob, headers, body }, call?.signal, {
        ...STORED,
        recover({ name }) {
          if (call?.ifAbsent && TAKEN.includes(name ?? '')) throw objectAlreadyExists(uriOf(blob));
          return undefined;
        },
      });
    },
    listPage({ folder, prefix, delimiter, size, token: marker }, signal) {
      const query = {
        restype: 'container',
        comp: 'list',
        include: 'metadata',
        maxresults: String(size),
        prefix: blobNameOf(prefix),
        delimiter,
        marker,
      };
      return container.call('list', folder, { method: 'GET', query }, signal, {
        read: async ({ body }) => pageOf(new TextDecoder().decode(await readBody(body))),
      });
    },
    delete: (keys, signal) => deleteEach(keys, (blob) => remove(blob, signal, () => false)),
    async removeFolder(blob, signal) {
      if (await look(blob, signal, isFolder))
        await remove(blob, signal, ({ name }) => /^Directory(Is)?NotEmpty$/.test(name ?? ''));
    },
    partRules: blockRules,
    beginUpload: async (blob) => beginBlocks(container, blob),
  };
}

/** A body that is read to its end leaves its connection open for the next request. */
async function drained(response: HttpResponse): Promise<HttpResponse> {
  await readBody(response.body);
  return response;
}

function isFolder({ headers }: HttpResponse): boolean {
  return headers['x-ms-resource-type'] === 'directory' || headers['x-ms-meta-hdi_isfolder'] === 'true';
}

function infoOf(blob: string, { headers }: HttpResponse): ObjectInfo {
  return objectInfoOf(blob, headers['content-length'], headers['last-modified'], headers.etag);
}
