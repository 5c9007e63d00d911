import { corrupt } from '../../errors.js';

/** The code that says "the next byte stands for itself". Every lower code may name a symbol. */
export const ESCAPE = 255;
export const MAX_SYMBOL_BYTES = 8;

// Lance's layout: an 8-byte header, each symbol in 8 bytes, each symbol's length, then zeros up to a fixed size.
const HEADER_BYTES = 8;
const COUNT_AT = 0;
const IS_COMPRESSED_AT = 3;
const MAGIC_AT = 4;
const MAGIC = [0x54, 0x53, 0x53, 0x46];
const LENGTHS_AT = 256 * MAX_SYMBOL_BYTES;
export const TABLE_BYTES = LENGTHS_AT + 256;

export interface SymbolTable {
  /** False when the writer left the values as they were. */
  readonly isCompressed: boolean;
  readonly count: number;
  /** As the kernels have them: 256 symbols of 8 bytes, then 256 lengths. */
  readonly symbols: Uint8Array;
}

export function parseSymbolTable(bytes: Uint8Array): SymbolTable {
  if (bytes.length !== HEADER_BYTES + TABLE_BYTES || MAGIC.some((byte, i) => bytes[MAGIC_AT + i] !== byte)) {
    throw corrupt('The FSST symbol table has the wrong size or header');
  }
  const count = bytes[COUNT_AT];
  const lengthsAt = HEADER_BYTES + count * MAX_SYMBOL_BYTES;
  const lengths = bytes.subarray(lengthsAt, lengthsAt + count);
  if (lengths.some((length) => length < 1 || length > MAX_SYMBOL_BYTES)) {
    throw corrupt(`An FSST symbol is not 1 to ${MAX_SYMBOL_BYTES} bytes long`);
  }
  const symbols = new Uint8Array(TABLE_BYTES);
  symbols.set(bytes.subarray(HEADER_BYTES, lengthsAt));
  symbols.set(lengths, LENGTHS_AT);
  return { isCompressed: (bytes[IS_COMPRESSED_AT] & 1) === 1, count, symbols };
}

export const NO_SYMBOLS: SymbolTable = { isCompressed: false, count: 0, symbols: new Uint8Array(0) };

export function serializeSymbolTable({ isCompressed, count, symbols }: SymbolTable): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + TABLE_BYTES);
  bytes[COUNT_AT] = count;
  bytes[IS_COMPRESSED_AT] = isCompressed ? 1 : 0;
  bytes.set(MAGIC, MAGIC_AT);
  bytes.set(symbols.subarray(0, count * MAX_SYMBOL_BYTES), HEADER_BYTES);
  bytes.set(symbols.subarray(LENGTHS_AT, LENGTHS_AT + count), HEADER_BYTES + count * MAX_SYMBOL_BYTES);
  return bytes;
}
