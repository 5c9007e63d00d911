import type { DataType, Dictionary } from 'apache-arrow';
import { layoutOf } from '../../arrow/data.js';
import type { ArrayEncoding } from '../../generated/encodings_v2_0.js';

const OFFSET_BYTES = 4;
const TYPICAL_FSST_RATIO = 3;

/** About how large a page of strings, binaries or dictionary indices is once decoded. */
export function decodedBytes(encoding: ArrayEncoding | undefined, type: DataType, length: number): number {
  const kind = encoding?.kind;
  switch (kind?.$case) {
    case 'nullable': {
      const { nulls } = kind.value;
      return decodedBytes(nulls?.$case === 'all' ? undefined : nulls?.value.values, type, length);
    }
    case 'binary':
    case 'list':
      return length * OFFSET_BYTES + kind.value.nullAdjustment;
    case 'fixedSizeBinary':
      return length * (OFFSET_BYTES + kind.value.byteWidth);
    case 'fsst':
      return decodedBytes(kind.value.binary, type, length) * TYPICAL_FSST_RATIO;
    case 'dictionary': {
      const { items, itemCount } = kind.value;
      const entryBytes = decodedBytes(items, type, itemCount);
      if (layoutOf(type) === 'dictionary') return (length * (type as Dictionary).indices.bitWidth) / 8 + entryBytes;
      return (length * entryBytes) / Math.max(itemCount, 1);
    }
    default:
      return length * OFFSET_BYTES;
  }
}
