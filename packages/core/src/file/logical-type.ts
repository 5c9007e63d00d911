import {
  Binary,
  Bool,
  DataType,
  DateDay,
  DateMillisecond,
  DateUnit,
  Decimal,
  Dictionary,
  Duration,
  Field,
  FixedSizeBinary,
  FixedSizeList,
  Float16,
  Float32,
  Float64,
  Int8,
  Int16,
  Int32,
  Int64,
  LargeBinary,
  LargeUtf8,
  Null,
  Precision,
  TimeMicrosecond,
  TimeMillisecond,
  TimeNanosecond,
  TimeSecond,
  Timestamp,
  TimeUnit,
  Type,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Utf8,
} from 'apache-arrow';
import { bitWidthOf } from '../arrow/data.js';
import { typeName } from '../arrow/type-name.js';
import { unsupported } from '../errors.js';

export const EXTENSION_NAME_KEY = 'ARROW:extension:name';
export const EXTENSION_METADATA_KEY = 'ARROW:extension:metadata';
const BFLOAT16 = 'lance.bfloat16';
/** A null of a fixed width takes that much memory however few bytes the file has. */
const MAX_FIXED_BYTES = 256 * 2 ** 20;

/** Indexed by `TimeUnit`. */
const UNITS = ['s', 'ms', 'us', 'ns'];

const PLAIN_TYPES: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ['null', new Null()],
  ['bool', new Bool()],
  ['int8', new Int8()],
  ['int16', new Int16()],
  ['int32', new Int32()],
  ['int64', new Int64()],
  ['uint8', new Uint8()],
  ['uint16', new Uint16()],
  ['uint32', new Uint32()],
  ['uint64', new Uint64()],
  ['halffloat', new Float16()],
  ['float', new Float32()],
  ['double', new Float64()],
  ['string', new Utf8()],
  ['binary', new Binary()],
  ['large_string', new LargeUtf8()],
  ['large_binary', new LargeBinary()],
  ['blob', new LargeBinary()],
  ['json', new LargeBinary()],
  ['date32:day', new DateDay()],
  ['date64:ms', new DateMillisecond()],
  ['time32:s', new TimeSecond()],
  ['time32:ms', new TimeMillisecond()],
  ['time64:us', new TimeMicrosecond()],
  ['time64:ns', new TimeNanosecond()],
  ['duration:s', new Duration(TimeUnit.SECOND)],
  ['duration:ms', new Duration(TimeUnit.MILLISECOND)],
  ['duration:us', new Duration(TimeUnit.MICROSECOND)],
  ['duration:ns', new Duration(TimeUnit.NANOSECOND)],
]);

const NAMES_BY_TYPE_ID: ReadonlyMap<Type, string> = new Map([
  [Type.Null, 'null'],
  [Type.Bool, 'bool'],
  [Type.Utf8, 'string'],
  [Type.Binary, 'binary'],
  [Type.LargeUtf8, 'large_string'],
  [Type.LargeBinary, 'large_binary'],
  [Type.Struct, 'struct'],
]);

/** The Arrow type of a field that has no child fields. */
export function parseLeafType(text: string): DataType {
  const type = PLAIN_TYPES.get(text) ?? parseParameterisedType(text);
  if (type === undefined) throw unsupported(`The Lance type '${text}' is not supported`);
  if (fixedBytesOf(type) > MAX_FIXED_BYTES) {
    throw unsupported(`One value of the type '${text}' would take over ${MAX_FIXED_BYTES / 2 ** 20} MiB`);
  }
  return type;
}

function fixedBytesOf(type: DataType): number {
  if (DataType.isFixedSizeList(type)) return type.listSize * fixedBytesOf(type.children[0].type);
  return (bitWidthOf(type) ?? 8) / 8;
}

function parseParameterisedType(text: string): DataType | undefined {
  const binary = /^fixed_size_binary:(\d{1,9})$/.exec(text);
  if (binary) return new FixedSizeBinary(Number(binary[1]));
  const decimal = /^decimal:(128|256):(\d{1,2}):(-?\d{1,3})$/.exec(text);
  if (decimal) return new Decimal(Number(decimal[3]), Number(decimal[2]), Number(decimal[1]));
  const timestamp = /^timestamp:(s|ms|us|ns)(?::(.*))?$/.exec(text);
  if (timestamp) return new Timestamp(UNITS.indexOf(timestamp[1]), timestamp[2] === '-' ? null : timestamp[2]);
  const list = /^fixed_size_list:(.{1,1000}):(\d{1,9})$/.exec(text);
  if (list) return new FixedSizeList(Number(list[2]), fixedSizeListItem(list[1]));
  const dictionary = /^dict:(.{1,1000}):(u?int\d+):(?:true|false)$/.exec(text);
  if (dictionary) return new Dictionary(parseLeafType(dictionary[1]), parseLeafType(dictionary[2]) as Int32);
  return undefined;
}

/** Lance stores neither the name nor the nullability of a plain item. */
function fixedSizeListItem(text: string): Field {
  if (text !== BFLOAT16) return new Field('item', parseLeafType(text), true);
  const metadata = new Map([
    [EXTENSION_NAME_KEY, BFLOAT16],
    [EXTENSION_METADATA_KEY, ''],
  ]);
  return new Field('item', new FixedSizeBinary(2), true, metadata);
}

export function logicalTypeOf(type: DataType): string {
  const name = NAMES_BY_TYPE_ID.get(type.typeId) ?? scalarName(type) ?? nestedName(type);
  if (name === undefined) throw unsupported(`Lance cannot store the type ${typeName(type)}`);
  return name;
}

function scalarName(type: DataType): string | undefined {
  if (DataType.isInt(type)) return `${type.isSigned ? '' : 'u'}int${type.bitWidth}`;
  if (DataType.isFloat(type)) {
    if (type.precision === Precision.HALF) return 'halffloat';
    return type.precision === Precision.SINGLE ? 'float' : 'double';
  }
  if (DataType.isDecimal(type) && type.bitWidth >= 128)
    return `decimal:${type.bitWidth}:${type.precision}:${type.scale}`;
  if (DataType.isDate(type)) return type.unit === DateUnit.DAY ? 'date32:day' : 'date64:ms';
  if (DataType.isTime(type)) return `time${type.bitWidth}:${UNITS[type.unit]}`;
  if (DataType.isTimestamp(type)) return `timestamp:${UNITS[type.unit]}:${type.timezone || '-'}`;
  if (DataType.isDuration(type)) return `duration:${UNITS[type.unit]}`;
  if (DataType.isFixedSizeBinary(type)) return `fixed_size_binary:${type.byteWidth}`;
  return undefined;
}

function nestedName(type: DataType): string | undefined {
  if (DataType.isMap(type)) return type.keysSorted ? undefined : 'map';
  if (DataType.isList(type) || DataType.isLargeList(type)) {
    const list = type.typeId === Type.List ? 'list' : 'large_list';
    return DataType.isStruct(type.children[0].type) ? `${list}.struct` : list;
  }
  if (DataType.isFixedSizeList(type)) {
    const [item] = type.children;
    if (type.listSize < 1 || !(DataType.isStruct(item.type) || isFlat(item.type))) return undefined;
    const itemName = item.metadata.get(EXTENSION_NAME_KEY) === BFLOAT16 ? BFLOAT16 : logicalTypeOf(item.type);
    return `fixed_size_list:${itemName}:${type.listSize}`;
  }
  if (DataType.isDictionary(type) && !type.dictionary.children?.length) {
    // Lance splits this name at each colon, so it cannot read a value type that has one.
    const values = logicalTypeOf(type.dictionary);
    return values.includes(':') ? undefined : `dict:${values}:${logicalTypeOf(type.indices)}:false`;
  }
  return undefined;
}

/** Whether a type can be told in a name alone, with no child fields. */
function isFlat(type: DataType): boolean {
  return DataType.isFixedSizeList(type) ? isFlat(type.children[0].type) : !type.children?.length;
}
