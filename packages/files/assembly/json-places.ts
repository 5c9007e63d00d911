// A place is a column, or a field or the items within one. It has a cell for each slot: each row, or each item of a list.
import { CELL_BYTES } from './cells';
import { allocate, allocateZeros, sameBytes } from './heap';

const BUCKETS: u32 = 4096;

/** src/pieces/split-json.ts reads the fields up to `next` by their order. */
@unmanaged
export class Place {
  key: usize;
  keyLength: u32;
  fieldCount: u32;
  /** The items of its lists, and how many there are. */
  item: Place | null;
  itemCount: u32;
  firstField: Place | null;
  next: Place | null;

  lastField: Place | null;
  parent: Place | null;
  sameBucket: usize;
  /** The field that came first in its last object, and the one that came after this one. Rows mostly keep their order. */
  opener: Place | null;
  follower: Place | null;
  cells: usize;
  /** How many items each slot has. */
  sizes: usize;
  capacity: u32;
  /** One past the last slot that was given a value. */
  filled: u32;
}

let buckets: usize = 0;

export function newPlace(): Place {
  return changetype<Place>(allocateZeros(offsetof<Place>()));
}

export function newRoot(): Place {
  buckets = allocateZeros(BUCKETS << 2);
  return newPlace();
}

function enlarged(old: usize, size: u32, newSize: f64): usize {
  const region = allocate(newSize);
  memory.copy(region, old, size);
  memory.fill(region + size, 0, <usize>newSize - size);
  return region;
}

export function reserve(place: Place, slots: u32): void {
  if (slots <= place.capacity) return;
  const capacity = max(slots, place.capacity * 4);
  place.cells = enlarged(place.cells, place.capacity * CELL_BYTES, <f64>capacity * CELL_BYTES);
  if (place.sizes) place.sizes = enlarged(place.sizes, place.capacity << 2, <f64>capacity * 4);
  place.capacity = capacity;
}

export function cellsOfPlace(place: usize, slots: u32): usize {
  reserve(changetype<Place>(place), slots);
  return changetype<Place>(place).cells;
}

/** After `cellsOfPlace`. */
export function listOffsets(place: usize, slots: u32, offsets: usize): void {
  const sizes = changetype<Place>(place).sizes;
  let total: u32 = 0;
  for (let slot: u32 = 0; slot < slots; slot++) {
    store<u32>(offsets + (slot << 2), total);
    total += load<u32>(sizes + (slot << 2));
  }
  store<u32>(offsets + (slots << 2), total);
}

/** Null once the parent has more than `most` fields. */
export function fieldOf(parent: Place, key: usize, length: u32, most: u32): Place | null {
  let hash = <u32>changetype<usize>(parent);
  for (let at: u32 = 0; at < length; at++) hash = (hash ^ load<u8>(key + at)) * 0x01000193;
  const bucket = buckets + (((hash ^ (hash >> 15)) & (BUCKETS - 1)) << 2);
  for (let address = load<usize>(bucket); address; ) {
    const known = changetype<Place>(address);
    if (known.parent == parent && known.keyLength == length && sameBytes(known.key, key, length)) return known;
    address = known.sameBucket;
  }
  if (parent.fieldCount > most) return null;
  const field = newPlace();
  field.key = key;
  field.keyLength = length;
  field.parent = parent;
  field.sameBucket = load<usize>(bucket);
  store<Place>(bucket, field);
  const last = parent.lastField;
  if (last) last.next = field;
  else parent.firstField = field;
  parent.lastField = field;
  parent.fieldCount++;
  return field;
}
