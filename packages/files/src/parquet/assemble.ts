import {
  castData,
  fixedWidthData,
  listData,
  NANOS_PER_UNIT,
  nullData,
  sliceBits,
  structData,
  variableData,
} from '@pennon/core/internal/arrow';
import { type Data, DataType, List } from 'apache-arrow';
import type { SchemaElement } from 'hyparquet';
import type { Decoded, Layer, Leaf } from './decode/runs.js';

/** Some of the slots of one layer of a decoded run. */
export interface Slots {
  readonly leaf: Leaf;
  readonly decoded: Decoded;
  readonly from: number;
  readonly to: number;
}

const PHYSICAL_WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 8 };
/** A level takes one byte. */
const DEEPEST_LEVEL = 127;

/** Undefined where the annotation does not go with the physical type. */
export function planLeaf(element: SchemaElement, type: DataType, layers: readonly Layer[]): Leaf | undefined {
  const { type: physical } = element;
  const width = physical === 'FIXED_LEN_BYTE_ARRAY' ? element.type_length : physical && PHYSICAL_WIDTHS[physical];
  if (!physical || !width || width < 0 || layers[layers.length - 1].level > DEEPEST_LEVEL) return undefined;
  const leaf = (conversion: Leaf['conversion'], outputWidth = width): Leaf => ({
    layers,
    physical,
    width,
    conversion,
    outputWidth,
  });
  const isInteger = physical === 'INT32' || physical === 'INT64';
  if (DataType.isNull(type)) return leaf('null');
  if (physical === 'BOOLEAN') return DataType.isBool(type) ? leaf('bits') : undefined;
  if (DataType.isDecimal(type)) {
    return isInteger || physical.endsWith('ARRAY')
      ? leaf(isInteger ? 'resize' : 'bigEndian', type.bitWidth / 8)
      : undefined;
  }
  const isText = DataType.isUtf8(type) || DataType.isLargeUtf8(type);
  const isVariable = isText || DataType.isBinary(type) || DataType.isLargeBinary(type);
  if (isVariable || physical === 'BYTE_ARRAY')
    return isVariable && physical === 'BYTE_ARRAY' ? leaf(isText ? 'text' : 'binary') : undefined;
  if (physical === 'INT96')
    return DataType.isTimestamp(type)
      ? { ...leaf('int96', 8), nanosPerUnit: Number(NANOS_PER_UNIT[type.unit]) }
      : undefined;
  if (DataType.isFixedSizeBinary(type)) return leaf('none');
  const outputWidth = type.ArrayType.BYTES_PER_ELEMENT;
  if (DataType.isFloat(type) === isInteger) return undefined;
  if (outputWidth === width) return leaf('none');
  return physical === 'INT32' && outputWidth < width ? leaf('resize', outputWidth) : undefined;
}

/** One column, from the same rows of each of its leaves. It takes them from the front of `leaves`. */
export function assemble(type: DataType, leaves: Slots[], depth = 0): Data {
  const { leaf, decoded, from, to } = leaves[0];
  const layer = decoded.layers[depth];
  const length = to - from;
  const validity = layer.validity && sliceBits(layer.validity, from, to);
  const offsets = layer.offsets?.subarray(from, to + 1);
  if (depth === decoded.layers.length - 1) {
    leaves.shift();
    if (leaf.conversion === 'null') return nullData(type, length);
    if (offsets) return variableData(type, length, offsets, decoded.bytes, validity);
    const { bytes } = decoded;
    const values = leaf.conversion === 'bits' ? sliceBits(bytes, from, to) : bytes.subarray(from * leaf.outputWidth);
    return fixedWidthData(type, length, values, validity);
  }
  if (!offsets) {
    const children = type.children.map((child) => assemble(child.type, leaves, depth + 1));
    return structData(type, length, children, validity);
  }
  const [item] = type.children;
  const inner = leaves.splice(0, leafCount(item.type)).map((slots) => {
    const starts = slots.decoded.layers[depth].offsets as Int32Array;
    return { ...slots, from: starts[slots.from], to: starts[slots.to] };
  });
  const items = assemble(item.type, inner, depth + 1);
  if (!DataType.isFixedSizeList(type)) return listData(type, length, offsets, items, validity);
  return castData(listData(new List(item), length, offsets, items, validity), type, { column: '', firstRow: 0 });
}

function leafCount(type: DataType): number {
  return type.children?.length ? type.children.reduce((sum, child) => sum + leafCount(child.type), 0) : 1;
}
