// A Snappy block is its length, and then literals and copies of earlier output. Libraries for JavaScript reach a fifth of
// the speed of this, and it is most of the work of reading most Parquet files.
import { copyRoughly } from './heap';
import { decline } from './host';

export function unsnappy(at: usize, length: usize, output: usize, size: usize): void {
  const end = at + length, limit = output + size;
  let stated: u32 = 0;
  for (let shift: u32 = 0, more = true; more; shift += 7) {
    if (at >= end || shift > 28) decline();
    stated |= (<u32>load<u8>(at) & 127) << shift;
    more = load<u8>(at++) > 127;
  }
  if (stated != size) decline();
  let to = output;
  while (at < end) {
    const tag = <u32>load<u8>(at), kind = tag & 3, after = load<u32>(at, 1);
    let count = (tag >> 2) + 1;
    if (kind == 0) {
      at++;
      if (count > 60) {
        at += count - 60;
        count = (after & (u32.MAX_VALUE >> ((64 - count) << 3))) + 1;
      }
      if (at > end || count > end - at || count > limit - to) decline();
      copyRoughly(to, at, count);
      at += count;
    } else {
      const isNear = kind == 1;
      const distance = select(((tag >> 5) << 8) | (after & 255), select(after & 0xffff, after, kind == 2), isNear);
      count = select(((tag >> 2) & 7) + 4, count, isNear);
      at += kind + 1 + u32(kind == 3);
      if (distance - 1 >= to - output || count > limit - to) decline();
      if (distance >= 16 || distance >= count) copyRoughly(to, to - distance, count);
      else for (let done: u32 = 0; done < count; done++) store<u8>(to + done, load<u8>(to + done - distance));
    }
    to += count;
  }
  if (at != end || to != limit) decline();
}
