import type { ColumnMetaData } from 'hyparquet';
import type { InputFile } from '../input-file.js';
import { Declined } from '../kernels/declined.js';
import { type Page, pageAt } from './decode/page-header.js';
import type { Leaf, Run } from './decode/runs.js';

export interface Chunk {
  /** Its place among the leaves that are read. */
  readonly index: number;
  readonly leaf: Leaf;
  readonly metadata: ColumnMetaData;
}

/** The input of one task. */
export interface Load {
  readonly indices: readonly number[];
  readonly runs: readonly Run[];
  /** Holds all their pages. */
  readonly buffer: ArrayBuffer;
  /** About what they take once decoded. */
  readonly bytes: number;
}

interface Stream {
  readonly loads: AsyncIterator<Load & { readonly share: number }>;
  /** How much of its chunk it has given. */
  share: number;
}

/** A batch needs a run of every leaf at once, so among many leaves the runs are shorter. */
const RUNS_OF_FULL_SIZE = 64;
const SHORTEST_SHARE = 1 / 32;
const WIDEST_GAP = 1 << 16;

/** Cuts a row group into loads, in the order in which their rows are needed. No more than a few pages are held for each leaf. */
export async function* loadsOf(file: InputFile, chunks: readonly Chunk[]): AsyncGenerator<Load> {
  const loadBytes = 2 * file.work.tuning.pieceBytes;
  const runBytes = loadBytes * Math.max(Math.min(1, RUNS_OF_FULL_SIZE / chunks.length), SHORTEST_SHARE);
  const isShort = (chunk: Chunk): boolean => chunkBytes(chunk) <= 2 * runBytes;
  const short = chunks.filter(isShort).sort((a, b) => rangeOf(file, a).start - rangeOf(file, b).start);
  for (let at = 0; at < short.length; ) {
    const near = [short[at++]];
    for (let bytes = chunkBytes(near[0]); at < short.length && bytes < loadBytes; bytes += chunkBytes(short[at++])) {
      const gap = rangeOf(file, short[at]).start - rangeOf(file, short[at - 1]).end;
      if (gap < 0 || gap > WIDEST_GAP) break;
      near.push(short[at]);
    }
    yield await wholeChunks(file, near);
  }
  const streams = chunks
    .filter((chunk) => !isShort(chunk))
    .map((chunk): Stream => ({ loads: runsOf(file, chunk, runBytes), share: 0 }));
  while (streams.length > 0) {
    const behind = streams.reduce((a, b) => (b.share < a.share ? b : a));
    const { value: load } = await behind.loads.next();
    behind.share = load.share;
    if (load.share === 1) streams.splice(streams.indexOf(behind), 1);
    yield load;
  }
}

function decodedBytes(leaf: Leaf, pageBytes: number, entries: number): number {
  return Math.max(pageBytes, entries * leaf.outputWidth);
}

function chunkBytes({ leaf, metadata }: Chunk): number {
  return decodedBytes(leaf, Number(metadata.total_uncompressed_size), Number(metadata.num_values));
}

function rangeOf({ source }: InputFile, { metadata }: Chunk): { start: number; end: number } {
  const start = Number(metadata.dictionary_page_offset || metadata.data_page_offset);
  const end = start + Number(metadata.total_compressed_size);
  if (!(start >= 0 && start <= end && end <= source.size && metadata.num_values > 0)) throw new Declined();
  return { start, end };
}

/** A source may keep what it hands out, so a worker gets a copy. */
function joined(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + part.length, 0)).buffer);
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

async function wholeChunks(file: InputFile, chunks: readonly Chunk[]): Promise<Load> {
  const ranges = chunks.map((chunk) => rangeOf(file, chunk));
  const first = ranges[0].start;
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(ranges[ranges.length - 1].end - first).buffer);
  await file.fill(bytes, first);
  return {
    indices: chunks.map(({ index }) => index),
    runs: chunks.map(({ leaf, metadata }, at) => ({
      leaf,
      codec: metadata.codec,
      pages: bytes.subarray(ranges[at].start - first, ranges[at].end - first),
      entries: Number(metadata.num_values),
      spareEntries: 0,
      startsChunk: true,
      endsChunk: true,
    })),
    buffer: bytes.buffer,
    bytes: chunks.reduce((sum, chunk) => sum + chunkBytes(chunk), 0),
  };
}

async function* runsOf(file: InputFile, chunk: Chunk, runBytes: number): AsyncGenerator<Load & { share: number }> {
  const { index, leaf, metadata } = chunk;
  const total = Number(metadata.num_values);
  const isRepeated = leaf.layers.some(({ isList }) => isList);
  const nextPage = pageReader(file, chunk, runBytes);
  let next: Page | undefined = await nextPage();
  const dictionary = next.header.type === 'DICTIONARY_PAGE' ? joined([next.bytes]) : undefined;
  if (dictionary) next = undefined;
  for (let done = 0; done < total; ) {
    const pages: Page[] = [];
    let [entries, bytes] = [0, 0];
    // A page that is decoded twice should be a small share of its run.
    while (done + entries < total && bytes < runBytes * (isRepeated ? 4 : 1)) {
      const page: Page = next ?? (await nextPage());
      next = undefined;
      pages.push(page);
      entries += page.entries;
      bytes += decodedBytes(leaf, page.header.uncompressed_page_size, page.entries);
    }
    if (done + entries > total) throw new Declined();
    if (isRepeated && done + entries < total) next = await nextPage();
    if (next) pages.push(next);
    const spareEntries = next?.entries ?? 0;
    if (next && spareEntries === 0) throw new Declined();
    const run = {
      leaf,
      codec: metadata.codec,
      pages: joined(pages.map((page) => page.bytes)),
      dictionary: pages.some(usesDictionary) ? dictionary : undefined,
      entries,
      spareEntries,
      startsChunk: done === 0,
      endsChunk: done + entries + spareEntries === total,
    };
    done += entries;
    yield { indices: [index], runs: [run], buffer: run.pages.buffer, bytes, share: done / total };
  }
}

function usesDictionary({ header }: Page): boolean {
  return (header.data_page_header ?? header.data_page_header_v2)?.encoding?.endsWith('_DICTIONARY') ?? false;
}

/** Fetches the chunk a window at a time. */
function pageReader(file: InputFile, chunk: Chunk, windowBytes: number): () => Promise<Page> {
  let { start, end } = rangeOf(file, chunk);
  let held: Uint8Array = new Uint8Array(0);
  return async () => {
    for (let page = pageAt(held); ; page = pageAt(held)) {
      if (page) {
        held = held.subarray(page.bytes.length);
        start += page.bytes.length;
        return page;
      }
      if (start + held.length === end) throw new Declined();
      held = await file.source.read(start, Math.min(end, start + Math.ceil(windowBytes) + 2 * held.length));
    }
  };
}
