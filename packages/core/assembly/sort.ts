// A row is sorted as one 64-bit item: five bytes of its value, how many bytes were left from there (up to six), and its
// number. Items order as their rows do, and rows whose items tie are sorted again by their next five bytes.
const KEY_BYTES: u32 = 5;
const ROW_BYTES = 2;
const ROW_BITS: u64 = 8 * ROW_BYTES;
const ROW_MASK: u64 = (1 << ROW_BITS) - 1;
const TOP_BIT: u64 = 1 << 63;
const MOST_SKIPPED_BYTES: u32 = 128;
const FEW_ITEMS: u32 = 64;
const COUNTS_BYTES: usize = 4 * 256;

// These match `Order` in src/sort/rows.ts. All but the first are little-endian numbers.
const BYTES = 0;
const SIGNED = 2;
const FLOAT = 3;

/** The scratch memory of `sortRows`. Each row takes an item, a spare one, and half an entry of the stack. */
export function sortScratchBytes(count: u32): u32 {
  return count * 22 + <u32>COUNTS_BYTES + 16;
}

/**
 * Sorts up to 2^16 values stably, each with 8 bytes of `ids`. They have 32-bit `offsets`, or with 0 there a `width`.
 * False if they were in order already, and then it writes nothing.
 */
export function sortRows(
  bytes: usize,
  offsets: usize,
  width: u32,
  ids: usize,
  count: u32,
  order: i32,
  scratch: usize,
  outBytes: usize,
  outOffsets: usize,
  outIds: usize,
): bool {
  const items = scratch;
  const spare = items + (<usize>count << 3);
  const counts = spare + (<usize>count << 3);
  const stack = counts + COUNTS_BYTES;
  for (let row: u32 = 0; row < count; row++) store<u64>(items + (<usize>row << 3), row);
  let moved = false;
  for (let top = push(stack, 0, count, 0); top > stack; ) {
    top -= 12;
    const first = load<u32>(top);
    const length = load<u32>(top, 4);
    const part = items + (<usize>first << 3);
    let depth = load<u32>(top, 8);
    if (order == BYTES) depth = skipSharedBytes(part, length, depth, bytes, offsets, width);
    else if (depth == 0 && width == 8) depth = min(sharedTopBytes(bytes, count), width - KEY_BYTES);
    if (order == BYTES) keyBytes(part, length, depth, bytes, offsets, width);
    else keyNumbers(part, length, depth, bytes, width, order);
    if (sortItems(part, length, spare, counts)) moved = true;
    if (offsets != 0 || depth + KEY_BYTES < width) top = pushTies(top, items, first, first + length, depth + KEY_BYTES);
  }
  if (moved) gather(items, count, bytes, offsets, width, ids, outBytes, outOffsets, outIds);
  return moved;
}

@inline
function push(top: usize, first: u32, length: u32, depth: u32): usize {
  store<u32>(top, first);
  store<u32>(top, length, 4);
  store<u32>(top, depth, 8);
  return top + 12;
}

function pushTies(top: usize, items: usize, first: u32, end: u32, depth: u32): usize {
  while (first < end) {
    const key = load<u64>(items + (<usize>first << 3)) >> ROW_BITS;
    let next = first + 1;
    while (next < end && load<u64>(items + (<usize>next << 3)) >> ROW_BITS == key) next++;
    if (next - first > 1 && <u32>(key & 7) > KEY_BYTES) top = push(top, first, next - first, depth);
    first = next;
  }
  return top;
}

/** `word` has the next bytes of the value at its top, of which `left` count. */
@inline
function itemOf(word: u64, left: u32, row: u64): u64 {
  const kept = ~(u64.MAX_VALUE >> <u64>(min(left, KEY_BYTES) << 3));
  return (word & kept) | (<u64>min(left, KEY_BYTES + 1) << ROW_BITS) | row;
}

/** The depth at which the values first differ, or one of them ends. It is quick to find where that is `depth`. */
function skipSharedBytes(items: usize, count: u32, depth: u32, bytes: usize, offsets: usize, width: u32): u32 {
  let first: usize = 0;
  let shared = u32.MAX_VALUE;
  for (let at = items, end = items + (<usize>count << 3); at < end && shared > 0; at += 8) {
    const row = <u32>(load<u64>(at) & ROW_MASK);
    const start = offsets ? load<u32>(offsets + (<usize>row << 2)) : row * width;
    const size = offsets ? load<u32>(offsets + (<usize>row << 2), 4) - start : width;
    const own = bytes + start + depth;
    if (at == items) first = own;
    // A row that differs early may come last, so no row is followed further than a few steps would take it.
    shared = min(shared, min(size - depth, MOST_SKIPPED_BYTES));
    for (let done: u32 = 0; done < shared; done += 8) {
      const differing = load<u64>(own + done) ^ load<u64>(first + done);
      if (differing) shared = min(shared, done + (<u32>ctz(differing) >> 3));
    }
  }
  return depth + shared;
}

function sharedTopBytes(values: usize, count: u32): u32 {
  const first = load<u64>(values);
  let differing: u64 = 0;
  for (let at = values, end = values + (<usize>count << 3); at < end; at += 8) differing |= load<u64>(at) ^ first;
  return <u32>clz(differing) >> 3;
}

function keyBytes(items: usize, count: u32, depth: u32, bytes: usize, offsets: usize, width: u32): void {
  for (let at = items, end = items + (<usize>count << 3); at < end; at += 8) {
    const row = <u32>(load<u64>(at) & ROW_MASK);
    const start = offsets ? load<u32>(offsets + (<usize>row << 2)) : row * width;
    const size = offsets ? load<u32>(offsets + (<usize>row << 2), 4) - start : width;
    store<u64>(at, itemOf(bswap<u64>(load<u64>(bytes + start + depth)), size - depth, row));
  }
}

/** Floats go in IEEE 754's total order: -0 before 0, and a NaN beyond the infinity of its sign. */
function keyNumbers(items: usize, count: u32, depth: u32, bytes: usize, width: u32, order: i32): void {
  const sign: u64 = depth == 0 && order >= SIGNED ? TOP_BIT : 0;
  for (let at = items, end = items + (<usize>count << 3); at < end; at += 8) {
    const row = <u32>(load<u64>(at) & ROW_MASK);
    const valueEnd = bytes + (row + 1) * width;
    const negative = order == FLOAT ? <u64>(<i64>load<i8>(valueEnd - 1) >> 7) : 0;
    store<u64>(at, itemOf(load<u64>(valueEnd - depth - 8) ^ (sign | negative), width - depth, row));
  }
}

/** False if they were in order. Neither way of sorting branches on the data, which a processor could not foresee. */
function sortItems(items: usize, count: u32, spare: usize, counts: usize): bool {
  const size = <usize>count << 3;
  let last = load<u64>(items);
  let differing: u64 = 0;
  let descents = 0;
  for (let at = items + 8; at < items + size; at += 8) {
    const item = load<u64>(at);
    differing |= item ^ last;
    descents |= <i32>(item < last);
    last = item;
  }
  if (!descents) return false;
  if (count <= FEW_ITEMS) placeByRank(items, size, spare);
  else sortByBytes(items, size, differing, spare, counts);
  return true;
}

/** No two items are equal, so each belongs after as many as are less than it. */
@inline
function placeByRank(items: usize, size: usize, spare: usize): void {
  // The comparison is of signed numbers.
  for (let at: usize = 0; at < size; at += 8) store<u64>(spare + at, load<u64>(items + at) ^ TOP_BIT);
  v128.store(spare + size, i64x2.splat(i64.MAX_VALUE));
  v128.store(spare + size, i64x2.splat(i64.MAX_VALUE), 16);
  for (let at = spare; at < spare + size; at += 8) {
    const item = v128.load64_splat(at);
    let less = i64x2.splat(0);
    for (let other = spare; other < spare + size; other += 32)
      less = i64x2.sub(less, i64x2.add(i64x2.gt_s(item, v128.load(other)), i64x2.gt_s(item, v128.load(other, 16))));
    const rank = <usize>(i64x2.extract_lane(less, 0) + i64x2.extract_lane(less, 1));
    store<u64>(items + (rank << 3), load<u64>(at) ^ TOP_BIT);
  }
}

/** A radix sort from the lowest byte in which the keys differ. Equal keys are in the order of their rows already. */
function sortByBytes(items: usize, size: usize, differing: u64, spare: usize, counts: usize): void {
  let from = items;
  let to = spare;
  for (let byte: usize = ROW_BYTES; byte < 8; byte++) {
    if (<u8>(differing >> <u64>(byte << 3)) == 0) continue;
    memory.fill(counts, 0, COUNTS_BYTES);
    for (let at = from + byte; at < from + size; at += 8) {
      const counter = counts + (<usize>load<u8>(at) << 2);
      store<u32>(counter, load<u32>(counter) + 8);
    }
    for (let counter = counts, place = <u32>to; counter < counts + COUNTS_BYTES; counter += 4) {
      const taken = load<u32>(counter);
      store<u32>(counter, place);
      place += taken;
    }
    for (let at = from; at < from + size; at += 8) {
      const counter = counts + (<usize>load<u8>(at + byte) << 2);
      const place = load<u32>(counter);
      store<u64>(place, load<u64>(at));
      store<u32>(counter, place + 8);
    }
    const filled = to;
    to = from;
    from = filled;
  }
  if (from != items) memory.copy(items, from, size);
}

function gather(
  items: usize,
  count: u32,
  bytes: usize,
  offsets: usize,
  width: u32,
  ids: usize,
  outBytes: usize,
  outOffsets: usize,
  outIds: usize,
): void {
  let written: u32 = 0;
  if (offsets) store<u32>(outOffsets, 0);
  for (let place: usize = 0; place < <usize>count; place++) {
    const row = <u32>(load<u64>(items + (place << 3)) & ROW_MASK);
    const start = offsets ? load<u32>(offsets + (<usize>row << 2)) : row * width;
    const size = offsets ? load<u32>(offsets + (<usize>row << 2), 4) - start : width;
    for (let at: u32 = 0; at < size; at += 16) v128.store(outBytes + written + at, v128.load(bytes + start + at));
    written += size;
    if (offsets) store<u32>(outOffsets + (place << 2), written, 4);
    store<u64>(outIds + (place << 3), load<u64>(ids + (<usize>row << 3)));
  }
}
