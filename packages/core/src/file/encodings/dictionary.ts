import { bytesOf } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';
import {
  allocate,
  allocateOffsets,
  copyBytes,
  type FixedValues,
  fixedValues,
  lastAtMost,
  readUint,
  type Values,
  type VariableValues,
  variableValues,
} from './values.js';
import { wordBits, wordsOf } from './words.js';

/** If nearly all of this many leading values differ, a dictionary is not worth building. */
const TRIAL_LENGTH = 4096;
const TRIAL_MAX_DISTINCT = 4000;
const MIN_SLOT_BITS = 12;
const KERNEL_ENTRY_BYTES = 32;
/** What calling the kernels costs, and what they save for each code, as bytes that could be copied in that time. */
const KERNEL_COST_BYTES = 16 * 1024;
const KERNEL_GAIN_BYTES = 128;

type Scalars = FixedValues | VariableValues;

export interface Dictionary {
  /** 32 bits each. */
  readonly indices: FixedValues;
  readonly entries: Scalars;
}

/** Indices of any width as 32-bit numbers. One that does not fit becomes one that no dictionary has. */
export function codesOf({ length, bits, bytes }: FixedValues): Uint32Array {
  const words = wordsOf(bytes, wordBits(bits, 'A dictionary index'));
  if (bits === 32) return new Uint32Array(words.buffer, words.byteOffset, length);
  if (bits < 32) return new Uint32Array(words);
  return new Uint32Array(length).map((_, index) => (words[index * 2 + 1] === 0 ? words[index * 2] : -1));
}

export function checkCodes(codes: Uint32Array, entryCount: number): void {
  const bytes = bytesOf(codes);
  for (let start = 0; start < bytes.length; start += WINDOW_BYTES) {
    const window = bytes.subarray(start, start + WINDOW_BYTES);
    const space = Workspace.open(WINDOW_BYTES);
    if (space.kernels.highestCode(space.copyIn(window), window.length / 4) >= entryCount) throw outsideDictionary();
  }
}

export function outsideDictionary(): Error {
  return corrupt('An index is outside its dictionary');
}

export function lookUp(entries: Values, indices: FixedValues): Scalars {
  if (entries.kind !== 'variable' && (entries.kind !== 'fixed' || entries.bits % 8 !== 0)) {
    throw corrupt('A dictionary holds neither strings nor whole bytes');
  }
  // The kernels need the entries copied in first, which only pays for many codes.
  if (indices.length * KERNEL_GAIN_BYTES < KERNEL_COST_BYTES + footprint(entries)) return lookUpFew(entries, indices);
  return entries.kind === 'fixed' ? lookUpFixed(entries, codesOf(indices)) : lookUpVariable(entries, codesOf(indices));
}

function lookUpFew(entries: Scalars, { length, bits, bytes: codes }: FixedValues): Scalars {
  const codeSize = wordBits(bits, 'A dictionary index') / 8;
  const startOf = (index: number, next: 0 | 1): number => {
    const code = readUint(codes, index * codeSize, codeSize);
    if (code >= entries.length) throw outsideDictionary();
    return entries.kind === 'fixed' ? ((code + next) * entries.bits) / 8 : entries.offsets[code + next];
  };
  let size = 0;
  for (let index = 0; index < length; index++) size += startOf(index, 1) - startOf(index, 0);
  const bytes = allocate(size);
  const offsets = entries.kind === 'variable' ? allocateOffsets(length) : undefined;
  for (let index = 0, at = 0; index < length; index++) {
    const start = startOf(index, 0);
    const end = startOf(index, 1);
    copyBytes(entries.bytes, start, end, bytes, at);
    at += end - start;
    if (offsets) offsets[index + 1] = at;
  }
  return offsets ? variableValues(offsets, bytes) : fixedValues(length, (entries as FixedValues).bits, bytes);
}

function lookUpFixed(entries: FixedValues, codes: Uint32Array): FixedValues {
  const size = entries.bits / 8;
  const bytes = allocate(codes.length * size);
  const step = Math.ceil(WINDOW_BYTES / Math.max(1, size));
  const space = Workspace.open(entries.bytes.length + codes.byteLength + step * size);
  const [entriesAt, codesAt] = [space.copyIn(entries.bytes), space.copyIn(bytesOf(codes))];
  const output = space.allocate(step * size);
  for (let first = 0; first < codes.length; first += step) {
    const count = Math.min(step, codes.length - first);
    if (!space.kernels.lookUpFixed(entriesAt, size, entries.length, codesAt + first * 4, count, output))
      throw outsideDictionary();
    bytes.set(space.view(output, count * size), first * size);
  }
  return fixedValues(codes.length, entries.bits, bytes);
}

function lookUpVariable(entries: VariableValues, codes: Uint32Array): VariableValues {
  // A window has room for its first value, whichever entry that is.
  const room = Math.max(WINDOW_BYTES, entries.bytes.length);
  const space = Workspace.open(footprint(entries) + 2 * codes.byteLength + room);
  const [entriesAt, offsetsAt] = copyColumnIn(space, entries);
  const [codesAt, ends, output] = [
    space.copyIn(bytesOf(codes)),
    space.allocate(codes.byteLength),
    space.allocate(room),
  ];
  const size = space.kernels.lookUpEnds(offsetsAt, entries.length, codesAt, codes.length, ends);
  if (size < 0) throw outsideDictionary();
  const bytes = allocate(size);
  const offsets = allocateOffsets(codes.length);
  bytesOf(offsets).set(space.view(ends, codes.byteLength), 4);
  for (let first = 0, end = 0; first < codes.length; first = end) {
    end = lastAtMost(offsets, offsets[first] + room);
    space.kernels.lookUpVariable(entriesAt, offsetsAt, codesAt + first * 4, end - first, output);
    bytes.set(space.view(output, offsets[end] - offsets[first]), offsets[first]);
  }
  return variableValues(offsets, bytes);
}

function footprint(values: Scalars): number {
  return values.bytes.length + (values.kind === 'variable' ? values.offsets.byteLength : 0);
}

function copyColumnIn(
  space: Workspace,
  values: Scalars,
): [bytes: number, offsets: number, size: number, count: number] {
  const bytes = space.copyIn(values.bytes);
  if (values.kind === 'fixed') return [bytes, 0, values.bits / 8, values.length];
  return [bytes, space.copyIn(bytesOf(values.offsets)), 0, values.length];
}

/** Gives `undefined` if there are, or seem to be, over `maxEntries` distinct values. */
export function buildDictionary(values: Scalars, maxEntries: number): Dictionary | undefined {
  const failsTrial =
    values.length > TRIAL_LENGTH &&
    !numberValues(leading(values, TRIAL_LENGTH), Math.min(maxEntries, TRIAL_MAX_DISTINCT));
  const numbered = failsTrial ? undefined : numberValues(values, maxEntries);
  return (
    numbered && {
      indices: fixedValues(values.length, 32, numbered.codes),
      entries: lookUpFew(values, numbered.firstRows),
    }
  );
}

function leading(values: Scalars, length: number): Scalars {
  if (values.kind === 'fixed')
    return fixedValues(length, values.bits, values.bytes.subarray(0, (length * values.bits) / 8));
  return variableValues(values.offsets.subarray(0, length + 1), values.bytes.subarray(0, values.offsets[length]));
}

function numberValues(values: Scalars, maxEntries: number): { codes: Uint8Array; firstRows: FixedValues } | undefined {
  // At most half full, and so sparse for few entries that they hardly ever collide.
  const slotBits = Math.max(MIN_SLOT_BITS, 33 - Math.clz32(maxEntries));
  const sizes = [4 << slotBits, maxEntries * KERNEL_ENTRY_BYTES, values.length * 4, maxEntries * 4];
  const space = Workspace.open(sizes.reduce((sum, size) => sum + size, footprint(values)));
  const [slots, entries, codesAt, firstRows] = sizes.map((size) => space.allocate(size));
  const count = space.kernels.numberValues(
    ...copyColumnIn(space, values),
    slots,
    slotBits,
    entries,
    maxEntries,
    codesAt,
    firstRows,
  );
  if (count < 0) return undefined;
  const codes = allocate(values.length * 4);
  codes.set(space.view(codesAt, codes.length));
  return { codes, firstRows: fixedValues(count, 32, space.copyOut(firstRows, count * 4)) };
}
