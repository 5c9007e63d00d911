// Slots into a column.
import { type Data, type DataType, Type } from 'apache-arrow';
import { bitmapBytes, countSetBits } from '../../arrow/bitmap.js';
import { bitWidthOf, byteWidthOf, fixedWidthData, layoutOf, listData, variableData } from '../../arrow/data.js';
import { isKind } from '../values/types.js';
import { type Frame, SLOT_BYTES, type Slots } from './frame.js';

export function canUnload(type: DataType): boolean {
  if (type.typeId === Type.Float) return bitWidthOf(type) !== 16;
  if (type.typeId === Type.List || type.typeId === Type.LargeList) return canUnload(type.children[0].type);
  return type.typeId !== Type.FixedSizeBinary && ['bits', 'fixed', 'variable'].includes(layoutOf(type));
}

/** Deferred rows become nulls. */
export function unload(frame: Frame, type: DataType, slots: Slots, count = frame.count): Data {
  const { kernels, bytes } = frame;
  const size = count * SLOT_BYTES;
  const bitsOf = (ofValues: boolean): Uint8Array => {
    const bits = frame.allocate(bitmapBytes(count));
    kernels.exprPackBits(slots, size, bits, ofValues);
    return bytes.slice(bits, bits + bitmapBytes(count));
  };
  const [layout, validity] = [layoutOf(type), bitsOf(false)];
  if (layout === 'bits') return fixedWidthData(type, count, bitsOf(true), validity);
  if (layout === 'fixed') {
    const width = byteWidthOf(type);
    if (width === SLOT_BYTES && countSetBits(validity, 0, count) === count)
      return fixedWidthData(type, count, bytes.slice(slots, slots + size));
    const values = frame.allocate(count * width + SLOT_BYTES);
    kernels.exprNarrow(slots, size, values, width, isKind(type, 'float'));
    return fixedWidthData(type, count, bytes.slice(values, values + count * width), validity);
  }
  const address = frame.allocate(4 * (count + 1));
  const packed = frame.fill((to, limit) => kernels.exprPack(slots, size, to, limit, address, layout === 'list'));
  const offsets = new Int32Array(bytes.buffer, address, count + 1).slice();
  if (layout === 'variable')
    return variableData(type, count, offsets, bytes.slice(packed, packed + offsets[count]), validity);
  return listData(type, count, offsets, unload(frame, type.children[0].type, packed, offsets[count]), validity);
}
