// `@pennon/core/internal/arrow`: for Pennon's own packages that build or read Arrow columns. Nothing here knows of tables.

export { adoptBatch, isArrowBatch } from './arrow/adopt.js';
export { adoptSchema } from './arrow/adopt-schema.js';
export { allocateBitmap, getBit, setBit, sliceBits } from './arrow/bitmap.js';
export { castData } from './arrow/cast.js';
export { lz4DecompressFrame } from './arrow/compression/lz4.js';
export { loadZstd } from './arrow/compression/zstd.js';
export { concatBatches, concatData } from './arrow/concat.js';
export {
  batchByteSize,
  bytesOf,
  type ColumnBatch,
  fixedSizeListData,
  fixedWidthData,
  listData,
  nullData,
  structData,
  validityOf,
  valueBytes,
  variableData,
  withValidity,
} from './arrow/data.js';
export {
  decimalReader,
  fitsPrecision,
  formatDecimal,
  parseDecimal,
  rescaleDecimal,
  writeDecimal,
} from './arrow/decimal.js';
export { decodeDictionary, encodeDictionary } from './arrow/dictionary.js';
export { fromValues } from './arrow/from-values.js';
export { grownByFields } from './arrow/growth.js';
export { halfToNumber, numberToHalf } from './arrow/half-float.js';
export { openInput } from './arrow/input.js';
export { ByteQueue } from './arrow/ipc/byte-queue.js';
export { decodeIpc, encodeIpc, readIpc, streamIpc, streamIpcFile } from './arrow/ipc.js';
export { offsetsOf } from './arrow/offsets.js';
export { RefusedValue } from './arrow/place.js';
export { emptyBatch, toArrowTable, toRecordBatch } from './arrow/record-batch.js';
export { release } from './arrow/release.js';
export { sliceBatch } from './arrow/slice.js';
export { splitBatch } from './arrow/split.js';
export { takeBatch, takeData } from './arrow/take.js';
export { daysFromCivil, formatDate, formatTime, formatTimestamp, NANOS_PER_UNIT } from './arrow/temporal.js';
export { toRows, toValues } from './arrow/to-rows.js';
export { sameType, typeName } from './arrow/type-name.js';
export { isText, withChildFields, withFieldType } from './arrow/types.js';
export { hasUntyped, withFinalTypes, withTypesOf } from './arrow/untyped.js';
export { formatUuid, isUuid } from './arrow/uuid.js';
export { checkUtf8 } from './arrow/validate.js';
export { bitsFor, viewOf } from './file/bytes.js';
