import type { ListObjectsV2CommandOutput } from '@aws-sdk/client-s3';
import type { ListingPage, ListingRequest } from '../kit.js';
import type { Bucket } from './bucket.js';
import { ListObjectsV2Command } from './commands.js';
import { objectInfoOf } from './reading.js';
import { notS3Answer } from './s3-errors.js';

export function listPage(
  bucket: Bucket,
  request: ListingRequest,
  signal: AbortSignal | undefined,
): Promise<ListingPage> {
  const input = {
    Prefix: request.prefix,
    Delimiter: request.delimiter,
    MaxKeys: request.size,
    ContinuationToken: request.token,
    // XML cannot carry every character that a key can.
    EncodingType: 'url' as const,
  };
  return bucket.call('list', request.folder, signal, async ({ client, inputs, send }) =>
    pageOf(await client.send(new ListObjectsV2Command({ ...inputs.always, ...input }), send)),
  );
}

function pageOf(output: ListObjectsV2CommandOutput): ListingPage {
  const { IsTruncated, NextContinuationToken, Contents = [], CommonPrefixes = [] } = output;
  // Any other page that parses as XML would otherwise pass for an empty folder.
  if (IsTruncated === undefined || (IsTruncated && !NextContinuationToken)) throw notS3Answer();
  const decode = (key: string): string =>
    output.EncodingType === 'url' ? decodeURIComponent(key.replaceAll('+', ' ')) : key;
  const objects = Contents.map(({ Key, Size, LastModified, ETag }) => {
    if (Key === undefined || Size === undefined || LastModified === undefined) throw notS3Answer();
    return objectInfoOf(decode(Key), Size, LastModified, ETag ?? `${LastModified.getTime()}-${Size}`);
  });
  const prefixes = CommonPrefixes.flatMap(({ Prefix }) => (Prefix === undefined ? [] : decode(Prefix)));
  return { objects, prefixes, next: IsTruncated ? NextContinuationToken : undefined };
}
