import {
  decimalReader,
  decodeDictionary,
  formatDate,
  formatDecimal,
  formatTime,
  formatTimestamp,
  formatUuid,
  getBit,
  halfToNumber,
  isText,
  isUuid,
  numberToHalf,
  offsetsOf,
  validityOf,
  valueBytes,
} from '@pennon/core/internal/arrow';
import { type Data, DataType, DateUnit, Precision, TimeUnit } from 'apache-arrow';
import { bufferOf } from '../source.js';

type Cell = (row: number) => string;

export interface CellStyle {
  /** For programs that find types from text: a whole float ends in `.0`, and in JSON `NaN` is bare, as Python has it. */
  readonly marksFloats?: boolean;
}

/** Gives each value of a column in full. Lists, maps and structs are JSON. */
export function textCells(data: Data, style: CellStyle = {}): (row: number) => string | null {
  if (DataType.isNull(data.type)) return () => null;
  if (DataType.isDictionary(data.type)) return textCells(decodeDictionary(data), style);
  const cell = data.type.children?.length ? nestedCell(data, style) : leafCell(data, style);
  const validity = validityOf(data);
  return validity ? (row) => (getBit(validity, row) ? cell(row) : null) : cell;
}

/** Numbers keep all their digits. NaN and the infinities, which JSON lacks, are strings unless floats are marked. */
function jsonCells(data: Data, style: CellStyle): Cell {
  const cell = textCells(data, style);
  const type = valueTypeOf(data.type);
  const bare = isNumeric(type) || DataType.isBool(type) || Boolean(type.children?.length);
  const float = DataType.isFloat(type) && !style.marksFloats;
  return (row) => {
    const text = cell(row);
    if (text === null) return 'null';
    return !bare || (float && /[NI]/.test(text)) ? JSON.stringify(text) : text;
  };
}

export function valueTypeOf(type: DataType): DataType {
  return DataType.isDictionary(type) ? type.dictionary : type;
}

export function isNumeric(type: DataType): boolean {
  return DataType.isInt(type) || DataType.isFloat(type) || DataType.isDecimal(type) || DataType.isDuration(type);
}

export function objectCells(names: readonly string[], columns: readonly Data[], style: CellStyle): Cell {
  const cells = columns.map((data) => jsonCells(data, style));
  const keys = names.map((name, at) => `${at === 0 ? '' : ','}${JSON.stringify(name)}:`);
  return (row) => {
    let text = '{';
    for (let at = 0; at < cells.length; at++) text += keys[at] + cells[at](row);
    return `${text}}`;
  };
}

function nestedCell(data: Data, style: CellStyle): Cell {
  const { type, children } = data;
  if (DataType.isStruct(type))
    return objectCells(
      type.children.map(({ name }) => name),
      children,
      style,
    );
  const item = DataType.isMap(type) ? entryCell(children[0], style) : jsonCells(children[0], style);
  const offsets = DataType.isFixedSizeList(type) ? undefined : offsetsOf(data);
  const size = DataType.isFixedSizeList(type) ? type.listSize : 0;
  const [open, close] = DataType.isMap(type) ? '{}' : '[]';
  return (row) => {
    const [start, end] = offsets ? [offsets[row], offsets[row + 1]] : [row * size, (row + 1) * size];
    let text = open;
    for (let at = start; at < end; at++) text += at === start ? item(at) : `,${item(at)}`;
    return text + close;
  };
}

function entryCell({ children: [keys, values] }: Data, style: CellStyle): Cell {
  const [key, value] = [textCells(keys), jsonCells(values, style)];
  return (row) => `${JSON.stringify(key(row) ?? '')}:${value(row)}`;
}

function leafCell(data: Data, style: CellStyle): Cell {
  const { type, values } = data;
  if (DataType.isInt(type) || DataType.isDuration(type)) return (row) => String(values[row]);
  if (DataType.isBool(type)) return (row) => String(getBit(values, row));
  if (DataType.isFloat(type)) {
    const cell = floatCell(values, type.precision);
    return style.marksFloats ? (row) => withPoint(cell(row)) : cell;
  }
  if (DataType.isTime(type)) return (row) => formatTime(values[row], type.unit);
  if (DataType.isTimestamp(type)) return (row) => formatTimestamp(values[row], type.unit) + (type.timezone ? 'Z' : '');
  if (DataType.isDate(type))
    return type.unit === DateUnit.DAY ? (row) => formatDate(values[row]) : (row) => formatDate64(values[row]);
  if (DataType.isStruct(type)) return () => '{}';
  if (!DataType.isDecimal(type)) return bytesCell(data);
  const unscaled = decimalReader(data);
  return (row) => formatDecimal(unscaled(row), type.scale);
}

function withPoint(number: string): string {
  return /[.eNI]/.test(number) ? number : `${number}.0`;
}

function formatDate64(millis: bigint): string {
  return formatTimestamp(millis, TimeUnit.MILLISECOND).replace('T00:00:00.000', '');
}

function bytesCell(data: Data): Cell {
  const { type } = data;
  const bytes = bufferOf(valueBytes(data));
  if (isUuid(type)) return (row) => formatUuid(bytes, row);
  if (DataType.isFixedSizeBinary(type)) {
    return (row) => `0x${bytes.toString('hex', row * type.byteWidth, (row + 1) * type.byteWidth)}`;
  }
  const offsets = offsetsOf(data);
  if (isText(type)) return (row) => bytes.toString('utf8', offsets[row], offsets[row + 1]);
  return (row) => `0x${bytes.toString('hex', offsets[row], offsets[row + 1])}`;
}

/** The fewest digits that read back as the same float: 0.1, not 0.10000000149011612. */
function floatCell(values: ArrayLike<number>, precision: Precision): Cell {
  const print = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));
  if (precision === Precision.DOUBLE) return (row) => print(values[row]);
  const half = precision === Precision.HALF;
  return (row) => {
    const value = half ? halfToNumber(values[row]) : values[row];
    if (value === 0 || !Number.isFinite(value)) return print(value);
    for (let digits = half ? 3 : 6; ; digits++) {
      const short = Number(value.toPrecision(digits));
      if ((half ? numberToHalf(short) : Math.fround(short)) === values[row]) return String(short);
    }
  };
}
