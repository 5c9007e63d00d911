import {
  type BucketApi,
  deleteEach,
  type HttpResponse,
  objectAlreadyExists,
  objectNotFound,
  PennonError,
  rangePastEnd,
  readObject,
  readSentRange,
  type StoreContext,
  unsupported,
} from '@pennon/core/store';
import { Bucket, isFailure, jsonOf, type Send } from './bucket.js';
import { type Failure, gcsError, notGcsAnswer, textOf } from './errors.js';
import { type GcsObject, listPage, OBJECT_FIELDS, objectInfoOf } from './objects.js';
import { beginResumable, OCTETS, resumableRules } from './resumable.js';

/** One bucket, through the JSON API. */
export function objectApi(context: StoreContext): BucketApi {
  const bucket = new Bucket(context);
  const { uriOf } = context;
  const { isCustomEndpoint, origin } = bucket.config;
  const download = async (send: Send, name: string, headers = {}): Promise<HttpResponse | Failure> => {
    const answer = await send({ method: 'GET', path: bucket.object(name), query: { alt: 'media' }, headers }, 404, 416);
    if (!isFailure(answer)) return checkedDownload(answer);
    if (answer.status === 416) return answer;
    await confirmAbsence(bucket, send, name, answer);
    throw objectNotFound(uriOf(name));
  };
  return {
    listsInOrder: true,
    untrusted: isCustomEndpoint ? origin + bucket.objects : undefined,
    head: (name, signal) =>
      bucket.call('read', name, signal, async (send) => {
        const answer = await send({ method: 'GET', path: bucket.object(name), query: { fields: OBJECT_FIELDS } }, 404);
        return isFailure(answer)
          ? confirmAbsence(bucket, send, name, answer)
          : objectInfoOf(await jsonOf<GcsObject>(answer));
      }),
    get: (name, signal) =>
      bucket.call('read', name, signal, async (send) => {
        const answer = await download(send, name);
        if (isFailure(answer)) throw gcsError(answer);
        const { headers } = answer;
        const size = headers['x-goog-stored-content-length'] ?? headers['content-length'] ?? '';
        const [updated, generation] = [headers['last-modified'], headers['x-goog-generation']];
        return readObject(answer.body, objectInfoOf({ name, size, updated, generation }));
      }),
    fill: (name, range, target, signal) =>
      bucket.call('read', name, signal, async (send) => {
        const answer = await download(send, name, { range: `bytes=${range.start}-${range.end - 1}` });
        if (isFailure(answer)) throw rangePastEnd(uriOf(name), range);
        if (!(await readSentRange(answer, range, target, uriOf(name)))) throw notGcsAnswer();
      }),
    put: (name, body, call) =>
      bucket.call('write', name, call?.signal, async (send) => {
        const query = { uploadType: 'media', name, ifGenerationMatch: call?.ifAbsent ? '0' : undefined };
        const answer = await send(
          { method: 'POST', path: `/upload${bucket.objects}`, query, headers: OCTETS, body },
          412,
        );
        // An organisation's policy refuses with this status too.
        if (isFailure(answer) && call?.ifAbsent && answer.reason !== 'orgPolicyConstraintFailed')
          throw objectAlreadyExists(uriOf(name));
        if (objectInfoOf(await jsonOf<GcsObject>(answer)).size !== body.length) throw notGcsAnswer();
      }),
    listPage: (request, signal) =>
      bucket.call('list', request.folder, signal, (send) => listPage(bucket, send, request)),
    delete: (keys, signal) =>
      deleteEach(keys, (name) =>
        bucket.call('delete', name, signal, async (send) => {
          const answer = await send({ method: 'DELETE', path: bucket.object(name) }, 404);
          if (isFailure(answer)) await confirmAbsence(bucket, send, name, answer);
          else if (/^\s*</.test(await textOf(answer))) throw notGcsAnswer();
        }),
      ),
    async copy(from, to, signal) {
      const path = `${bucket.object(from.path)}/rewriteTo/b/${context.authority}/o/${encodeURIComponent(to)}`;
      // Google copies a large object in several steps.
      for (let rewriteToken: string | undefined; ; ) {
        const step = await bucket.call('write', to, signal, async (send) =>
          jsonOf<{ done: boolean; rewriteToken: string }>(
            await send({ method: 'POST', path, query: { rewriteToken } }),
          ),
        );
        if (step.done) return true;
        if (!step.rewriteToken) throw notGcsAnswer();
        rewriteToken = step.rewriteToken;
      }
    },
    partRules: resumableRules,
    beginUpload: (name) => beginResumable(bucket, name),
  };
}

/** A 404 may also mean a missing bucket or a wrong endpoint. Unless Google's own words tell, a listing does. */
async function confirmAbsence(bucket: Bucket, send: Send, name: string, failure: Failure): Promise<undefined> {
  if (failure.text?.startsWith('No such object')) return undefined;
  const { objects } = await listPage(bucket, send, { prefix: name, delimiter: undefined, size: 1, token: undefined });
  if (objects[0]?.path !== name) return undefined;
  throw new PennonError('ServiceUnavailable', 'the server answered 404 for an object that it lists');
}

function checkedDownload(response: HttpResponse): HttpResponse {
  const { headers } = response;
  if (headers['x-goog-generation'] === undefined) throw notGcsAnswer();
  if (headers['x-goog-stored-content-encoding'] === 'gzip')
    throw unsupported(
      'it is stored with Content-Encoding: gzip, so Google changes its bytes and gives no ranges of it',
    );
  return response;
}
