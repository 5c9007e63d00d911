/** Writers pad their last run: most to 8 values, DuckDB to 256. */
const PADDING = 1024;

/** Whether the runs of Parquet's hybrid of RLE and bit-packing, at the start of `bytes`, stay within `count` values. */
export function runsFit(bytes: Uint8Array, bitWidth: number, count: number): boolean {
  let left = count;
  for (let at = 0; left > 0 && at < bytes.length; ) {
    let header = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      header += (bytes[at] & 127) * scale;
      more = bytes[at++] > 127;
    }
    const length = Math.floor(header / 2);
    const isPacked = header % 2 === 1;
    left -= isPacked ? length * 8 : length;
    at += isPacked ? length * bitWidth : Math.ceil(bitWidth / 8);
  }
  return left >= -PADDING;
}
