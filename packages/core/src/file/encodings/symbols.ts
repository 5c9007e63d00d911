import type { Encoding } from '../../generated/encodings_v2_1.js';
import { fsstCompress, fsstDecompress, parseSymbolTable } from './fsst.js';
import { type VariableValues, variableValues } from './values.js';

/** Strings as FSST codes, which another encoding then stores. */
export interface SymbolCodes {
  readonly codes: VariableValues;
  wrap(codes: Encoding): Encoding;
}

export function symbolDecoder(symbolTable: Uint8Array): (codes: VariableValues) => VariableValues {
  const table = parseSymbolTable(symbolTable);
  return (codes) => {
    const { offsets, bytes } = fsstDecompress(table, codes.offsets, codes.bytes);
    return variableValues(offsets, bytes);
  };
}

export function encodeSymbols(values: VariableValues): SymbolCodes {
  const { symbolTable, offsets, bytes } = fsstCompress(values.offsets, values.bytes);
  return {
    codes: variableValues(offsets, bytes),
    wrap: (codes) => ({ codec: { $case: 'fsst', value: { symbolTable, codes } } }),
  };
}
