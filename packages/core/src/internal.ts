export { adoptBatch, isArrowBatch } from './arrow/adopt.js';
export { adoptSchema } from './arrow/adopt-schema.js';
export { allocateBitmap, getBit, setBit } from './arrow/bitmap.js';
export { castData } from './arrow/cast.js';
export {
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
export { halfToNumber, numberToHalf } from './arrow/half-float.js';
export { decodeIpc, readIpc, streamIpc } from './arrow/ipc.js';
export { offsetsOf } from './arrow/offsets.js';
export { RefusedValue } from './arrow/place.js';
export { emptyBatch, toRecordBatch } from './arrow/record-batch.js';
export { daysFromCivil, formatDate, formatTime, formatTimestamp, NANOS_PER_UNIT } from './arrow/temporal.js';
export { sameType, typeName } from './arrow/type-name.js';
export { isText, withChildFields, withFieldType } from './arrow/types.js';
export { formatId, parseIdentifier } from './catalog/identifier.js';
export { DEREGISTERED_MARKER, newFolderName, RESERVED_MARKER } from './catalog/table-folders.js';
export { StoredManifests } from './commit/manifest-directory.js';
export { corrupt, inContext, invalidInput, messageOf, throwIfAborted, unsupported } from './errors.js';
export { describeSettings, type SettingDescription, type SettingSection } from './options/describe.js';
export { nearestName, refuseUnknownKeys } from './options/known-keys.js';
export { parseSize } from './options/size.js';
export { parseWriteOptions } from './options/write-options.js';
export { backoff } from './store/backoff.js';
export { Limiter } from './store/limiter.js';
export { joinPath, type StorePath } from './store/object-store.js';
export { openTable } from './table/open.js';
export { readTableMetadata, replaceTable } from './table/rewrite-whole.js';
export type { TableEnvironment, TableLocation } from './table/types.js';
