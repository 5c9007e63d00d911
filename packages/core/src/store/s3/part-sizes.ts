import { invalidInput, type PartRules } from '../kit.js';

const MIN_PART_BYTES = 5 << 20;
const MAX_PART_BYTES = 5 * 2 ** 30;
const MAX_PARTS = 10_000;
const PARTS_PER_STEP = 100;

/** Parts grow, so that the 10,000 which S3 allows hold terabytes while a small file needs little memory. */
export function partSize(index: number, initialSize: number, equalParts: boolean): number {
  const growth = equalParts ? 0 : Math.floor(index / PARTS_PER_STEP) * MIN_PART_BYTES;
  return Math.min(MAX_PART_BYTES, initialSize + growth);
}

export function s3PartRules(initialSize: number, equalParts: boolean): PartRules {
  if (initialSize < MIN_PART_BYTES)
    throw invalidInput(`initial_upload_size is ${initialSize} bytes, but S3 takes no part below 5 MiB`);
  return { maxParts: MAX_PARTS, sizeOf: (index) => partSize(index, initialSize, equalParts) };
}
