import type { DeleteObjectsCommand, PutObjectCommand, UploadPartCommand } from '@aws-sdk/client-s3';
import { messageOf } from '../kit.js';
import { md5Of } from './host.js';
import { answerOf } from './s3-errors.js';

/** Whether the store refused an upload for want of a checksum, as a bucket with Object Lock does. */
export function demandsChecksum(error: unknown): boolean {
  const { status, name } = answerOf(error);
  return (
    status === 400 &&
    (name === 'MissingContentMD5' || /content-md5.* required|missing.*content-md5/i.test(messageOf(error)))
  );
}

/** Adds the one checksum that every S3-compatible store takes. */
export function withContentMd5<Command extends DeleteObjectsCommand | PutObjectCommand | UploadPartCommand>(
  command: Command,
  wanted = true,
): Command {
  if (!wanted) return command;
  (command as PutObjectCommand).middlewareStack.add(
    (next) => async (args) => {
      const { headers, body } = args.request as { headers: Record<string, string>; body?: Uint8Array | string };
      const md5 = await md5Of(body ?? '');
      if (md5 !== undefined) headers['content-md5'] = md5;
      return next(args);
    },
    { step: 'build' },
  );
  return command;
}
