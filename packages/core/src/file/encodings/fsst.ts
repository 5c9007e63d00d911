// FSST ("fast static symbol table") replaces frequent pieces of 1 to 8 bytes with one-byte codes. Each value is encoded
// on its own, so it can be read on its own.
import { Workspace } from '../../wasm/workspace.js';
import { trainAndEncode } from './fsst-encoder.js';
import { ESCAPE, NO_SYMBOLS, type SymbolTable, serializeSymbolTable } from './fsst-table.js';
import { type ByteStrings, checkRange, damaged, TRANSCODER_BYTES, Transcoder } from './fsst-windows.js';

export { parseSymbolTable, type SymbolTable } from './fsst-table.js';

/** Below this, Lance too leaves values as they are: the table would eat the saving. */
const MIN_INPUT_BYTES = 32 * 1024;

/** `offsets` has one more entry than there are values, and may start anywhere in `bytes`. The result's starts at 0. */
export function fsstDecompress(table: SymbolTable, offsets: Int32Array, bytes: Uint8Array): ByteStrings {
  if (!table.isCompressed) return unchanged(offsets, bytes);
  const space = Workspace.open(table.symbols.length + TRANSCODER_BYTES);
  const symbols = space.copyIn(table.symbols);
  return new Transcoder(space).run(
    { offsets, bytes },
    (...window) => space.kernels.fsstDecode(symbols, table.count, ...window),
    (start, end) => (endsInEscape(bytes, start, end) ? end - 1 : end),
  );
}

/** Values that are too few, or that would not shrink, come back as they are, with a table that says so. */
export function fsstCompress(offsets: Int32Array, bytes: Uint8Array): ByteStrings & { symbolTable: Uint8Array } {
  const size = checkRange(offsets, bytes) - offsets[0];
  if (size >= MIN_INPUT_BYTES) {
    const { table, ...encoded } = trainAndEncode({ offsets, bytes });
    if (encoded.bytes.length < size) return { symbolTable: serializeSymbolTable(table), ...encoded };
  }
  return { symbolTable: serializeSymbolTable(NO_SYMBOLS), ...unchanged(offsets, bytes) };
}

function unchanged(offsets: Int32Array, bytes: Uint8Array): ByteStrings {
  const last = checkRange(offsets, bytes);
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) throw damaged();
  const first = offsets[0];
  return { offsets: first === 0 ? offsets : offsets.map((end) => end - first), bytes: bytes.subarray(first, last) };
}

/** In a run of 255s, escapes and escaped bytes take turns. */
function endsInEscape(codes: Uint8Array, start: number, end: number): boolean {
  let runStart = end;
  while (runStart > start && codes[runStart - 1] === ESCAPE) runStart--;
  return (end - runStart) % 2 === 1;
}
