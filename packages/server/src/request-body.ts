import type { IncomingMessage } from 'node:http';
import { isPennonError, PennonError, type WriteInput } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { isRecord, type Yielder } from '@pennon/core/internal';
import { readIpc, toRecordBatch } from '@pennon/core/internal/arrow';
import type { RecordBatch } from 'apache-arrow';
import { Refusal, tooLarge } from './failures.js';
import type { ServerSettings } from './options.js';
import { paced } from './paced.js';

const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** The rows of a request, which arrive as they are written. */
export interface RequestRows {
  readonly input: WriteInput;
  /** How many have arrived so far. */
  count(): number;
}

export async function readJson(
  request: IncomingMessage,
  { maxJsonSize }: ServerSettings,
): Promise<Record<string, unknown>> {
  const bytes = await wholeBody(request, maxJsonSize, 'max_json_size');
  let parsed: unknown;
  try {
    const text = UTF8.decode(bytes);
    // Lance 13 sends null where a request has no body.
    parsed = JSON.parse(text || 'null') ?? {};
  } catch {
    throw invalidInput('The body is not valid JSON');
  }
  if (isRecord(parsed)) return parsed;
  throw invalidInput('The body must be a JSON object');
}

/** A stream that is cut short fails the write, so no part of a request is ever committed alone. */
export async function readRows(
  request: IncomingMessage,
  settings: ServerSettings,
  yielder: Yielder,
): Promise<RequestRows> {
  const refuse = (error: unknown): never => {
    if (isPennonError(error, 'ResourceExhausted'))
      throw tooLarge('An Arrow batch', settings.maxBatchSize, 'max_batch_size');
    throw isPennonError(error, 'CorruptData') ? invalidInput(error.message) : error;
  };
  checkHead(request, settings.maxBodySize, 'max_body_size');
  const bytes = paced(chunksOf(request, settings.maxBodySize, 'max_body_size'), yielder);
  const { schema, batches } = await readIpc(bytes, settings.maxBatchSize).catch(refuse);
  const iterator = batches[Symbol.asyncIterator]();
  let next = await iterator.next().catch(refuse);
  let count = 0;
  async function* recordBatches(): AsyncGenerator<RecordBatch> {
    for (; !next.done; next = await iterator.next().catch(refuse)) {
      count += next.value.length;
      yield toRecordBatch(schema, next.value);
    }
  }
  return { input: next.done ? schema : recordBatches(), count: () => count };
}

function checkHead(request: IncomingMessage, limit: number, setting: string): void {
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = request.headers;
  if (Number(length) > limit) throw tooLarge('The body', limit, setting);
  if (encoding !== 'identity') throw new Refusal(415, 'Unsupported', 'The body cannot have a content-encoding');
}

/** By events, which cost a small request much less than iterating over the stream does. */
function wholeBody(request: IncomingMessage, limit: number, setting: string): Promise<Uint8Array> {
  checkHead(request, limit, setting);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const keep = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else {
        request.off('data', keep);
        reject(tooLarge('The body', limit, setting));
      }
    };
    request
      .on('data', keep)
      .on('end', () => resolve(Buffer.concat(chunks)))
      .on('close', () => request.readableEnded || reject(brokeOff(request.errored)));
  });
}

function brokeOff(cause: unknown): PennonError {
  return new PennonError('Aborted', 'The request broke off', { cause });
}

async function* chunksOf(request: IncomingMessage, limit: number, setting: string): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    // Stopping early must leave the connection whole, for the answer that says why.
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size > limit) break;
      yield chunk;
    }
  } catch (cause) {
    throw brokeOff(cause);
  }
  if (size > limit) throw tooLarge('The body', limit, setting);
}
