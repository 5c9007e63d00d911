// A file of format 0.1 ends in its page table, its schema, a footer message, and 16 bytes that locate that message.
import { corrupt } from '../../errors.js';
import { LegacyFooter } from '../../generated/legacy.js';
import { SchemaMessage } from '../../generated/schema.js';
import { decodeMessage, getUint64, viewOf } from '../bytes.js';
import type { FileSource } from '../data-file.js';

export const TRAILER_BYTES = 16;
export const ENTRY_BYTES = 16;
export const LENGTH_BYTES = 4;

export interface LegacyPage {
  readonly position: number;
  /** In values. A list has one more than it has rows. */
  readonly length: number;
}

/** Where each field's page of each row group is. */
export class PageTable {
  /** The first row of each row group, and then the row count. */
  readonly bounds: readonly number[];
  readonly fileSize: number;
  readonly #firstId: number;
  readonly #entries: DataView;

  constructor(bounds: readonly number[], fileSize: number, firstId: number, entries: Uint8Array) {
    this.bounds = bounds;
    this.fileSize = fileSize;
    this.#firstId = firstId;
    this.#entries = viewOf(entries);
  }

  get retainedBytes(): number {
    return 256 + this.#entries.byteLength + 8 * this.bounds.length;
  }

  page(fieldId: number, group: number): LegacyPage {
    const at = ((fieldId - this.#firstId) * (this.bounds.length - 1) + group) * ENTRY_BYTES;
    if (at < 0 || at >= this.#entries.byteLength) throw corrupt(`The file has no pages for field ${fieldId}`);
    return { position: getUint64(this.#entries, at), length: getUint64(this.#entries, at + 8) };
  }

  /** Where the nearest page before `position` starts. The bytes of a page of strings lie between the two. */
  positionBefore(position: number, group: number): number {
    const groupCount = this.bounds.length - 1;
    let nearest = 0;
    for (let first = 0; first * ENTRY_BYTES < this.#entries.byteLength; first += groupCount) {
      for (let entry = first + Math.max(group - 1, 0); entry <= first + group; entry++) {
        const other = getUint64(this.#entries, entry * ENTRY_BYTES);
        if (other < position && other > nearest) nearest = other;
      }
    }
    return nearest;
  }
}

export async function readPageTable(
  source: FileSource,
  size: number,
  tail: Uint8Array,
  fieldIds: readonly number[],
): Promise<PageTable> {
  if (tail.length < TRAILER_BYTES) throw corrupt(`The file is too short for a footer, at ${size} bytes`);
  const tailStart = size - tail.length;
  const bytesAt = async (start: number, length: number): Promise<Uint8Array> => {
    if (start + length > size) throw corrupt(`The file's metadata at byte ${start} runs past its ${size} bytes`);
    if (start >= tailStart) return tail.subarray(start - tailStart, start - tailStart + length);
    return (await source.read([{ start, end: start + length }]))[0];
  };
  const messageAt = async (start: number): Promise<Uint8Array> =>
    bytesAt(start + LENGTH_BYTES, viewOf(await bytesAt(start, LENGTH_BYTES)).getUint32(0, true));

  const footerBytes = await messageAt(getUint64(viewOf(tail), tail.length - TRAILER_BYTES));
  const footer = decodeMessage(LegacyFooter, footerBytes, "The file's footer");
  const bounds = footer.groupBounds.length > 0 ? footer.groupBounds : [0];
  if (bounds[0] !== 0 || bounds.some((bound, group) => group > 0 && bound < bounds[group - 1])) {
    throw corrupt("The file's row groups are out of order");
  }
  // The table starts at the file's first field. The manifest no longer names that one if another file replaced it.
  const storedIds = async (): Promise<number[]> =>
    decodeMessage(SchemaMessage, await messageAt(footer.schemaPosition), "The file's schema").fields.map(
      ({ id }) => id,
    );
  const ids = fieldIds.length > 0 && fieldIds[0] >= 0 ? fieldIds : await storedIds();
  const live = ids.filter((id) => id >= 0).sort((a, b) => a - b);
  if (live.length === 0) throw corrupt('The file has no fields');
  const entryCount = (live[live.length - 1] - live[0] + 1) * (bounds.length - 1);
  const entries = await bytesAt(footer.pageTablePosition, entryCount * ENTRY_BYTES);
  return new PageTable(bounds, size, live[0], new Uint8Array(entries));
}
