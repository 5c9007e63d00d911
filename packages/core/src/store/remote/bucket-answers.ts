// What the stores do alike with the answers of their servers.
import { settleAll } from '../../exec/limiter.js';
import { readBodyInto } from '../../platform/http/client.js';
import { BrokenDownload, type HttpResponse } from '../../platform/http/exchange.js';
import type { ObjectInfo, Range } from '../object-store.js';
import { allocateRange } from '../ranges.js';
import { rangePastEnd } from '../store-errors.js';

const DELETES_AT_ONCE = 16;

/** Reads the whole of the object that `info` describes. */
export async function readObject(
  body: AsyncIterable<Uint8Array>,
  info: ObjectInfo,
): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
  const bytes = allocateRange({ start: 0, end: info.size });
  await readWhole(body, bytes);
  return { bytes, info };
}

/** Fills `target` from the answer to a request for `range`. False if the answer holds some other range. */
export async function readSentRange(
  { headers, body }: Pick<HttpResponse, 'headers' | 'body'>,
  range: Range,
  target: Uint8Array,
  uri: string,
): Promise<boolean> {
  // A store may answer a range that covers the whole object as it would a plain GET.
  const sent = headers['content-range'] ?? `bytes 0-${Number(headers['content-length']) - 1}/`;
  const [, first, last] = /^bytes (\d+)-(-?\d+)\//.exec(sent) ?? [];
  if (Number(first) !== range.start || Number(last) >= range.end) return false;
  if (Number(last) + 1 < range.end) throw rangePastEnd(uri, range);
  await readWhole(body, target);
  return true;
}

/** For a service that deletes one object with each request. */
export async function deleteEach(keys: readonly string[], deleteOne: (key: string) => Promise<void>): Promise<void> {
  for (let start = 0; start < keys.length; start += DELETES_AT_ONCE)
    await settleAll(keys.slice(start, start + DELETES_AT_ONCE).map((key) => deleteOne(key)));
}

async function readWhole(body: AsyncIterable<Uint8Array>, target: Uint8Array): Promise<void> {
  const length = await readBodyInto(body, target);
  if (length !== target.length) throw new BrokenDownload(`${length} bytes came instead of ${target.length}`);
}
