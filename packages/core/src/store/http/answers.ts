// What a web server's answer really holds, whatever it was asked for.
import { BrokenDownload, concatBytes, type HttpResponse, PennonError, type Range } from '../kit.js';

/** No Lance file begins like this. */
const PAGE_START = /^\s*<(?:!doctype\s|!--|\?xml\s|(?:html|head|body|meta|title|script|h1|p|div)[\s>])/i;

/** Many hosts answer 200, with their home page, for a file that they do not have. */
export function isPage(start: Uint8Array): boolean {
  return PAGE_START.test(new TextDecoder().decode(start.subarray(0, 256)));
}

export function isCompressed({ headers, wasDecoded = false }: HttpResponse): boolean {
  return wasDecoded || (headers['content-encoding'] ?? 'identity') !== 'identity';
}

/** From `Content-Range`, which a page of another origin sees only if the server exposes it. */
export function sentRangeOf({ headers }: HttpResponse): (Range & { readonly size: number | undefined }) | undefined {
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
