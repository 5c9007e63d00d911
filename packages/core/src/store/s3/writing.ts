import { deleteEach, isPennonError, type ObjectInfo, PennonError, type StoreCall } from '../kit.js';
import type { Bucket } from './bucket.js';
import { withContentMd5 } from './checksums.js';
import { CopyObjectCommand, DeleteObjectCommand, DeleteObjectsCommand, PutObjectCommand } from './commands.js';
import { codeOfS3Name, notS3Answer } from './s3-errors.js';

const MAX_BULK_KEYS = 1000;
/** S3 takes five times as much, but not within a request's time limit. */
const LARGEST_COPY_BYTES = 2 ** 30;
/** What an XML body cannot carry, or what its parser may trim. */
const UNSAFE_IN_XML = /\p{Cc}|^\s|\s$/u;

/** Always one request: some stores let several racers complete a conditional multipart upload. */
export function putObject(
  bucket: Bucket,
  path: string,
  bytes: Uint8Array,
  call?: StoreCall & { ifAbsent?: boolean },
): Promise<void> {
  return bucket.call('write', path, call?.signal, async ({ client, inputs, send, needsMd5 }) => {
    const input = { ...inputs.always, ...inputs.customerKey, ...inputs.creation, ...inputs.checksum, Key: path };
    const command = new PutObjectCommand({ ...input, Body: bytes, IfNoneMatch: call?.ifAbsent ? '*' : undefined });
    const output = await client.send(withContentMd5(command, needsMd5), send);
    if (output.ETag === undefined) throw notS3Answer();
  });
}

/** False for an object that is too large for one request, or that is encrypted with the customer's key. */
export async function copyObject(
  bucket: Bucket,
  from: ObjectInfo,
  to: string,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  if (from.size > LARGEST_COPY_BYTES || bucket.config.inputs.customerKey.SSECustomerKey) return false;
  const CopySource = `${bucket.name}/${from.path}`.split('/').map(encodeURIComponent).join('/');
  await bucket.call('write', to, signal, async ({ client, inputs, send }) => {
    const command = new CopyObjectCommand({ ...inputs.always, ...inputs.creation, Key: to, CopySource });
    if ((await client.send(command, send)).CopyObjectResult?.ETag === undefined) throw notS3Answer();
  });
  return true;
}

export async function deleteKeys(
  bucket: Bucket,
  keys: readonly string[],
  signal: AbortSignal | undefined,
): Promise<void> {
  const inBulk = (key: string): boolean => keys.length > 1 && bucket.config.bulkDelete && !UNSAFE_IN_XML.test(key);
  const bulk = keys.filter(inBulk);
  const single = keys.filter((key) => !inBulk(key));
  for (let start = 0; start < bulk.length; start += MAX_BULK_KEYS) {
    await deleteMany(bucket, bulk.slice(start, start + MAX_BULK_KEYS), signal);
  }
  await deleteEach(single, (key) => deleteOne(bucket, key, signal));
}

async function deleteOne(bucket: Bucket, key: string, signal: AbortSignal | undefined): Promise<void> {
  try {
    await bucket.call(`delete ${key} from`, '', signal, ({ client, inputs, send }) =>
      client.send(new DeleteObjectCommand({ ...inputs.always, Key: key }), send),
    );
  } catch (error) {
    if (!isPennonError(error, 'ObjectNotFound')) throw error;
  }
}

function deleteMany(bucket: Bucket, keys: readonly string[], signal: AbortSignal | undefined): Promise<void> {
  return bucket.call('delete from', '', signal, async ({ client, inputs, send }) => {
    const Delete = { Objects: keys.map((Key) => ({ Key })), Quiet: true };
    // The SDK sends only a newer checksum, and stores such as MinIO before 2025 refuse a bulk delete without this one.
    const { Errors } = await client.send(withContentMd5(new DeleteObjectsCommand({ ...inputs.always, Delete })), send);
    // The request succeeds even where its keys do not.
    const failure = Errors?.find(({ Code }) => Code !== 'NoSuchKey');
    if (!failure) return;
    throw new PennonError(
      codeOfS3Name(failure.Code ?? '') ?? 'Io',
      `${failure.Key}: ${failure.Code}: ${failure.Message}`,
    );
  });
}
