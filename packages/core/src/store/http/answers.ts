// What a web server's answer really holds, whatever it was asked for.
import {
  BrokenDownload,
  concatBytes,
  type HttpResponse,
  type ObjectInfo,
  PennonError,
  type Range,
  readBodyInto,
} from '../kit.js';

/** Enough to tell a page from a file, and one manifest from another. */
export const FIRST_BYTES = 256;

/** Of asking for a range. `other` is anything but that range, as it is stored. */
export type Outcome = 'filled' | 'short' | 'other';

/** No Lance file begins like this. */
const PAGE_START = /^\s*<(?:!doctype\s|!--|\?xml\s|(?:html|head|body|meta|title|script|h1|p|div)[\s>])/i;

/** Many hosts answer 200, with their home page, for a file that they do not have. */
export function isPage(start: Uint8Array): boolean {
  return PAGE_START.test(new TextDecoder().decode(start.subarray(0, FIRST_BYTES)));
}

function isCompressed({ headers, wasDecoded = false }: HttpResponse): boolean {
  return wasDecoded || (headers['content-encoding'] ?? 'identity') !== 'identity';
}

/** From `Content-Range`, which a page of another origin sees only if the server exposes it. */
function sentRangeOf({ headers }: HttpResponse): (Range & { readonly size: number | undefined }) | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+)?/i.exec(headers['content-range'] ?? '');
  if (match === null) return undefined;
  return { start: Number(match[1]), end: Number(match[2]) + 1, size: match[3] ? Number(match[3]) : undefined };
}

export function statedLengthOf({ headers }: HttpResponse): number | undefined {
  return /^\d+$/.test(headers['content-length'] ?? '') ? Number(headers['content-length']) : undefined;
}

/** The body, decompressed. It stops once it has more than `mostBytes`. */
export async function readUpTo(response: HttpResponse, mostBytes: number): Promise<Uint8Array> {
  const body = decoded(response);
  const chunks: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const chunk of body) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > mostBytes) break;
    }
  } catch (error) {
    throw new BrokenDownload(error);
  }
  return concatBytes(chunks);
}

function decoded({ headers, body }: HttpResponse): AsyncIterable<Uint8Array> {
  const coding = headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (coding === 'identity') return body;
  if (coding !== 'gzip' && coding !== 'deflate')
    throw new PennonError('Io', `the server compresses it as '${coding}' unasked. Turn off compression for the table`);
  const chunks = body[Symbol.asyncIterator]();
  const compressed = new ReadableStream<BufferSource>({
    async pull(stream) {
      const { done, value } = await chunks.next();
      if (done) stream.close();
      else stream.enqueue(value as Uint8Array<ArrayBuffer>);
    },
  });
  return compressed.pipeThrough(new DecompressionStream(coding));
}

/** `start` is missing if only the whole file can tell, and `size` if the answer does not. */
export async function firstBytesOf(
  response: HttpResponse,
): Promise<{ start?: Uint8Array; size?: number; response: HttpResponse }> {
  if (response.status === 416) return { start: new Uint8Array(0), size: 0, response };
  if (isCompressed(response)) return { response };
  const start = await readUpTo(response, FIRST_BYTES);
  if (start.length < FIRST_BYTES) return { start, size: start.length, response };
  return { start, size: response.status === 206 ? sentRangeOf(response)?.size : statedLengthOf(response), response };
}

export async function fillFrom(response: HttpResponse, range: Range, target: Uint8Array): Promise<Outcome> {
  if (response.status === 416) return 'short';
  if (response.status !== 206 || isCompressed(response)) return 'other';
  if ((sentRangeOf(response) ?? range).start !== range.start) return 'other';
  const length = await readBodyInto(response.body, target);
  return length === target.length ? 'filled' : length < target.length ? 'short' : 'other';
}

/** A page of another origin may be shown no ETag, so the first bytes are part of the tag. */
export function infoOf(path: string, size: number, start: Uint8Array, { headers }: HttpResponse): ObjectInfo {
  const modifiedMs = Date.parse(headers['last-modified'] ?? '') || 0;
  const hash = start.subarray(0, FIRST_BYTES).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0) >>> 0;
  return { path, size, modifiedMs, tag: `${headers.etag?.replace(/^W\/|"/g, '') ?? modifiedMs}-${size}-${hash}` };
}

/** `fetch` fails with a `TypeError`, whatever went wrong. */
export function isFetchFailure(error: unknown): boolean {
  return error instanceof TypeError || (error instanceof Error && isFetchFailure(error.cause));
}
