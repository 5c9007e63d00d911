// Encodes gathered rows of one leaf column as pages, on any thread.
import type { Data } from 'apache-arrow';
import { decodeIpc } from '../../arrow/ipc.js';
import { arraysOf, fromPlain, movableBuffers, type PlainData, sendable } from '../../arrow/plain-data.js';
import { releaseAllBut } from '../../arrow/release.js';
import { sliceData } from '../../arrow/slice.js';
import type { Task } from '../../exec/executor.js';
import type { TypedMessage } from '../../generated/container.js';
import { PageLayout } from '../../generated/encodings_v2_1.js';
import { buildBlobPage, buildPage } from './build-page.js';
import { compressorFor, type PageOptions } from './hints.js';
import { PAGE_LAYOUT_TYPE } from './page.js';
import { shred } from './shred.js';

/** All that decides a column's pages but its rows, as plain data. */
export interface ColumnDesign extends Omit<PageOptions, 'compressor'> {
  /** How many fields lie on the way to the leaf, with the leaf. */
  readonly depth: number;
  readonly isBlob: boolean;
}

export interface ReadyPage {
  readonly rowCount: number;
  readonly encoding: TypedMessage;
  /** Each in parts, which are written end to end. */
  readonly buffers: readonly (readonly Uint8Array[])[];
}

interface PageWork {
  readonly design: ColumnDesign;
  /** An Arrow IPC schema whose one field has the branch's type. */
  readonly type: Uint8Array;
  readonly branch: PlainData;
}

export const pageTask: Task<PageWork, ReadyPage[]> = {
  name: 'page',
  async run({ design, type, branch }) {
    const data = fromPlain((await decodeIpc(type)).schema.fields[0].type, branch);
    const built = encodePages(data, design, { ...design, compressor: await compressorFor(design) });
    const pages = built.map(({ rowCount, encoding, buffers }) => ({
      rowCount,
      encoding: { ...encoding, value: encoding.value.slice() },
      buffers: buffers.map((parts) => parts.map(sendable)),
    }));
    releaseAllBut(arraysOf([branch]), partsOf(pages));
    return pages;
  },
  buffersOf: (pages) => movableBuffers(partsOf(pages)),
};

export function partsOf(pages: readonly ReadyPage[]): Uint8Array[] {
  return pages.flatMap(({ buffers }) => buffers.flat());
}

/** One page, or more where the rows are too sparse for one. */
export function encodePages(branch: Data, design: ColumnDesign, options: PageOptions): ReadyPage[] {
  const layers = [branch];
  while (layers.length < design.depth) layers.push(layers[layers.length - 1].children[0]);
  const { levels, leaf } = shred(layers);
  const page = design.isBlob
    ? buildBlobPage(levels, leaf, options)
    : buildPage(levels, leaf, options, branch.length > 1);
  if (page !== undefined) {
    const buffers = page.buffers.map((buffer) => (ArrayBuffer.isView(buffer) ? [buffer] : buffer));
    return [{ rowCount: branch.length, encoding: typed(page.layout), buffers }];
  }
  const middle = Math.floor(branch.length / 2);
  const halves = [sliceData(branch, 0, middle), sliceData(branch, middle, branch.length)];
  return halves.flatMap((half) => encodePages(half, design, options));
}

export function typed(layout: PageLayout): TypedMessage {
  return { typeUrl: PAGE_LAYOUT_TYPE, value: PageLayout.encode(layout).finish() };
}
