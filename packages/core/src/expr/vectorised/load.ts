// Columns and constants into slots.
import { type Data, type DataType, type FixedSizeList, type Int, Type } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { byteWidthOf, dictionaryValuesOf, layoutOf, validityOf } from '../../arrow/data.js';
import { halvesToFloats } from '../../arrow/half-float.js';
import { offsetAt } from '../../arrow/offsets.js';
import { takeData } from '../../arrow/take.js';
import { encodeText } from '../../platform/bytes.js';
import { childTypeOf, isKind } from '../values/types.js';
import type { Value } from '../values/value.js';
import { type Frame, SLOT_BYTES, type Slots, State } from './frame.js';

/** The rows from `start` to `end`, which are null where `validity` says so. */
export function load(frame: Frame, data: Data, start: number, end: number, validity = validityOf(data)): Slots {
  return withNulls(frame, loadValues(frame, data, start, end), start, end, validity);
}

/** Changes `slots`. */
export function withNulls(frame: Frame, slots: Slots, start: number, end: number, validity?: Uint8Array): Slots {
  if (validity) {
    frame.kernels.exprApplyValidity(
      slots,
      (end - start) * SLOT_BYTES,
      copyBits(frame, validity, start, end),
      start & 7,
    );
  }
  return slots;
}

function copyBits(frame: Frame, bits: Uint8Array, start: number, end: number): number {
  return frame.copyIn(bits, start >> 3, (end + 7) >> 3);
}

function loadValues(frame: Frame, data: Data, start: number, end: number): Slots {
  const { kernels } = frame;
  const [count, size] = [end - start, (end - start) * SLOT_BYTES];
  const layout = layoutOf(data.type);
  switch (layout) {
    case 'null':
      return frame.blank(State.null, count);
    case 'bits': {
      const out = frame.slots(count);
      kernels.exprWidenBits(out, size, copyBits(frame, data.values, start, end), start & 7);
      return out;
    }
    case 'fixed':
      return loadFixed(frame, data, start, end);
    case 'variable':
    case 'list': {
      const [first, last] = [offsetAt(data, start), offsetAt(data, end)];
      const isList = layout === 'list';
      const base = isList ? load(frame, data.children[0], first, last) : frame.copyIn(data.values, first, last);
      const width: number = data.valueOffsets.BYTES_PER_ELEMENT;
      const out = frame.slots(count);
      const offsets = frame.copyIn(data.valueOffsets, start * width, (end + 1) * width);
      kernels.exprSpans(out, size, offsets, width, base, isList ? 3 : 0);
      return isList ? deferredWithItems(frame, out, count, base, last - first) : out;
    }
    case 'fixedSizeList': {
      const { listSize } = data.type as FixedSizeList;
      return evenLists(frame, load(frame, data.children[0], start * listSize, end * listSize), listSize, count);
    }
    case 'struct': {
      const fields = data.children.map((child) => load(frame, child, start, end));
      return listsOf(frame, fields, count);
    }
    case 'dictionary':
      return loadEntries(frame, data, start, end);
  }
}

function loadFixed(frame: Frame, { type, values }: Data, start: number, end: number): Slots {
  const [width, size] = [byteWidthOf(type), (end - start) * SLOT_BYTES];
  const out = frame.slots(end - start);
  const signed = type.typeId !== Type.Int || (type as Int).isSigned;
  if (type.typeId === Type.FixedSizeBinary) {
    frame.kernels.exprEvenSpans(out, size, frame.copyIn(values, start * width, end * width), width);
  } else if (width === SLOT_BYTES && signed) {
    frame.bytes.set(new Uint8Array(values.buffer, values.byteOffset + start * width, size), out);
  } else if (type.typeId === Type.Float) {
    const floats = width === 2 ? halvesToFloats(values.subarray(start, end)) : values.subarray(start, end);
    frame.kernels.exprWidenFloats(out, size, frame.copyIn(floats, 0, size / 2));
  } else {
    frame.kernels.exprWiden(out, size, frame.copyIn(values, start * width, end * width), width, signed);
  }
  return out;
}

function loadEntries(frame: Frame, data: Data, start: number, end: number): Slots {
  const [entries, validity, count] = [dictionaryValuesOf(data), validityOf(data), end - start];
  if (entries.length === 0) return frame.blank(State.null, count);
  const out = frame.slots(count);
  const address = frame.allocate(4 * count);
  const indices = frame.words.subarray(address / 4, address / 4 + count);
  const stored = data.values.subarray(start, end);
  indices.set(stored.BYTES_PER_ELEMENT === 8 ? Uint32Array.from(stored, Number) : stored);
  if (validity) for (let at = 0; at < count; at++) if (!getBit(validity, start + at)) indices[at] = 0;
  if (entries.length > count) return load(frame, takeData(entries, indices), 0, count);
  frame.kernels.exprGather(out, count * SLOT_BYTES, load(frame, entries, 0, entries.length), address, 0);
  return out;
}

/** For each row, the list of its values in `items`. */
export function listsOf(frame: Frame, items: readonly Slots[], count = frame.count): Slots {
  const all = frame.allocate(count * items.length * SLOT_BYTES);
  for (const [at, item] of items.entries()) {
    frame.kernels.exprSpread(item, count * SLOT_BYTES, all + at * SLOT_BYTES, items.length * SLOT_BYTES);
  }
  return evenLists(frame, all, items.length, count);
}

function evenLists(frame: Frame, items: Slots, length: number, count: number): Slots {
  const out = frame.slots(count);
  frame.kernels.exprEvenSpans(out, count * SLOT_BYTES, items, length * SLOT_BYTES);
  return deferredWithItems(frame, out, count, items, length * count);
}

function deferredWithItems(frame: Frame, lists: Slots, count: number, items: Slots, itemCount: number): Slots {
  if (deferredAmong(frame, items, itemCount).length > 0) frame.kernels.exprDeferLists(lists, count * SLOT_BYTES);
  return lists;
}

/** The positions of the deferred slots, as a view of the frame's memory. */
export function deferredAmong(frame: Frame, slots: Slots, count = frame.count): Uint32Array {
  const first = frame.allocate(4 * count) / 4;
  return frame.words.subarray(first, first + frame.kernels.exprListDeferred(slots, count * SLOT_BYTES, 4 * first));
}

/** The same value in every row. */
export function loadConstant(frame: Frame, type: DataType, value: Value): Slots {
  const out = frame.slots();
  return store(frame, out, type, value) ? frame.repeatFirst(out) : frame.blank(State.deferred);
}

/** False if a number needs more than 64 bits. */
function store(frame: Frame, slot: Slots, type: DataType, value: Value): boolean {
  const setSpan = (start: number, length: number): void => frame.words.set([start, start + length], slot / 4);
  if (value === null) {
    setSpan(0, 0);
    frame.bytes[frame.stateAddress(slot)] = State.null;
  } else if (typeof value === 'string' || value instanceof Uint8Array) {
    const bytes = typeof value === 'string' ? encodeText(value) : value;
    setSpan(frame.copyIn(bytes, 0, bytes.length), bytes.length);
  } else if (typeof value === 'object') {
    const items = frame.slots(value.length);
    const typeAt = (at: number): DataType => childTypeOf(type, isKind(type, 'struct') ? at : 0);
    setSpan(items, value.length * SLOT_BYTES);
    return value.every((item, at) => store(frame, items + at * SLOT_BYTES, typeAt(at), item));
  } else if (isKind(type, 'float')) {
    frame.view.setFloat64(slot, value as number, true);
  } else {
    frame.view.setBigInt64(slot, BigInt(value), true);
    return BigInt.asIntN(64, BigInt(value)) === BigInt(value);
  }
  return true;
}
