// Turns the keys of each row into one string of bytes, such that the strings are in the order of the rows.
import { Binary, type Data, DataType, type FixedSizeList, type Int } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { byteWidthOf, dictionaryValuesOf, layoutOf, valueBytes, variableData } from '../../arrow/data.js';
import { dictionaryCodesOf, logicalValidityOf } from '../../arrow/dictionary.js';
import { offsetsOf } from '../../arrow/offsets.js';
import type { Yielder } from '../../exec/yielding.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export const KEY_BYTES: Binary = new Binary();

const STEP_ROWS = 1 << 14;
const STEP_BYTES = 1 << 19;

type Writer = (row: number) => void;

class Output {
  bytes = new Uint8Array(1024);
  length = 0;

  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + count));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return this.bytes;
  }

  push(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }
}

/** Of one run of rows after another. No value's bytes are the start of another's, so inverting them reverses the order. */
export async function* keyBytesInSteps(
  keys: readonly Data[],
  directions: readonly Direction[],
  yielder: Yielder,
): AsyncGenerator<Data> {
  const [{ length }] = keys;
  const output = new Output();
  const writers = keys.map((data, at) => writerOf(data, directions[at], output));
  for (let start = 0; start < length; ) {
    const part = writeRows(writers, output, start, Math.min(length, start + STEP_ROWS));
    start += part.length;
    yield part;
    await yielder.step();
  }
}

function writeRows(writers: readonly Writer[], output: Output, start: number, end: number): Data {
  const offsets = new Int32Array(end - start + 1);
  let row = start;
  for (output.length = 0; row < end && output.length < STEP_BYTES; row++) {
    for (let at = 0; at < writers.length; at++) writers[at](row);
    offsets[row - start + 1] = output.length;
  }
  return variableData(KEY_BYTES, row - start, offsets.slice(0, row - start + 1), output.bytes.slice(0, output.length));
}

function writerOf(data: Data, direction: Direction, output: Output): Writer {
  if (DataType.isNull(data.type)) return () => output.push(0);
  const [validity, write] = [logicalValidityOf(data), valueWriterOf(data, direction, output)];
  const nullMark = direction.nullsFirst ? 0 : 2;
  return (row) => {
    const isValid = validity === undefined || getBit(validity, row);
    output.push(isValid ? 1 : nullMark);
    if (isValid) write(row);
  };
}

function valueWriterOf(data: Data, direction: Direction, output: Output): Writer {
  const flip = direction.descending ? 255 : 0;
  const children = data.children.map((child) => writerOf(child, direction, output));
  const writeItems = (start: number, end: number): void => {
    for (let item = start; item < end; item++) {
      output.push(1 ^ flip);
      children[0](item);
    }
    output.push(flip);
  };
  switch (layoutOf(data.type)) {
    case 'bits': {
      const bits = valueBytes(data);
      return (row) => output.push(Number(getBit(bits, row)) ^ flip);
    }
    case 'fixed':
      return fixedWriterOf(data, flip, output);
    case 'variable':
      return bytesWriterOf(data, flip, output);
    case 'list': {
      const offsets = offsetsOf(data);
      return (row) => writeItems(offsets[row], offsets[row + 1]);
    }
    case 'fixedSizeList': {
      const { listSize } = data.type as FixedSizeList;
      return (row) => writeItems(row * listSize, (row + 1) * listSize);
    }
    case 'dictionary': {
      const [codes, write] = [dictionaryCodesOf(data), valueWriterOf(dictionaryValuesOf(data), direction, output)];
      return (row) => write(codes[row]);
    }
    default:
      return (row) => {
        for (const write of children) write(row);
      };
  }
}

export function isUnsigned(type: DataType): boolean {
  return DataType.isInt(type) && !(type as Int).isSigned;
}

/** Numbers go with their highest byte first. Floats are in IEEE 754's total order, as Lance has them. */
function fixedWriterOf(data: Data, flip: number, output: Output): Writer {
  const [from, width] = [valueBytes(data), byteWidthOf(data.type)];
  const [isBytes, isFloat] = [DataType.isFixedSizeBinary(data.type), DataType.isFloat(data.type)];
  const signBit = isUnsigned(data.type) ? 0 : 128;
  return (row) => {
    const to = output.reserve(width);
    const first = output.length;
    output.length += width;
    if (isBytes) {
      for (let at = 0; at < width; at++) to[first + at] = from[row * width + at] ^ flip;
      return;
    }
    const top = (row + 1) * width - 1;
    const inverts = isFloat && from[top] > 127;
    const mask = inverts ? flip ^ 255 : flip;
    for (let at = 0; at < width; at++) to[first + at] = from[top - at] ^ mask;
    if (!inverts) to[first] ^= signBit;
  };
}

/** A zero byte is followed by 255, and two zeros end the value. */
function bytesWriterOf(data: Data, flip: number, output: Output): Writer {
  const [from, offsets] = [valueBytes(data), offsetsOf(data)];
  return (row) => {
    const end = offsets[row + 1];
    const to = output.reserve(2 * (end - offsets[row]) + 2);
    let next = output.length;
    for (let at = offsets[row]; at < end; at++) {
      to[next++] = from[at] ^ flip;
      if (from[at] === 0) to[next++] = 255 ^ flip;
    }
    to[next++] = flip;
    to[next++] = flip;
    output.length = next;
  };
}
