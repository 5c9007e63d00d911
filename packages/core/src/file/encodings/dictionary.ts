import { bytesOf } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import { Workspace } from '../../wasm/workspace.js';
import {
  allocate,
  allocateOffsets,
  checkBufferSize,
  copyBytes,
  type FixedValues,
  fixedValues,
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

export function outsideDictionary(): Error {
  return corrupt('An index is outside its dictionary');
}

export function lookUp(entries: Values, codes: Uint32Array): Scalars {
  if (entries.kind !== 'variable' && (entries.kind !== 'fixed' || entries.bits % 8 !== 0)) {
    throw corrupt('A dictionary holds neither strings nor whole bytes');
  }
  // The kernels need the entries copied in first, which only pays for many codes.
  const isFew = codes.length * KERNEL_GAIN_BYTES < KERNEL_COST_BYTES + footprint(entries);
  return isFew ? lookUpFew(entries, codes) : lookUpMany(entries, codes);
}

function lookUpFew(entries: Scalars, codes: Uint32Array): Scalars {
  const startOf = (code: number): number =>
    entries.kind === 'fixed' ? (code * entries.bits) / 8 : entries.offsets[code];
  const offsets = allocateOffsets(codes.length);
  for (let index = 0; index < codes.length; index++) {
    if (codes[index] >= entries.length) throw outsideDictionary();
    const end = offsets[index] + startOf(codes[index] + 1) - startOf(codes[index]);
    checkBufferSize(end);
    offsets[index + 1] = end;
  }
  const bytes = allocate(offsets[codes.length]);
  for (let index = 0; index < codes.length; index++) {
    copyBytes(entries.bytes, startOf(codes[index]), startOf(codes[index] + 1), bytes, offsets[index]);
  }
  return entries.kind === 'fixed' ? fixedValues(codes.length, entries.bits, bytes) : variableValues(offsets, bytes);
}

function lookUpMany(entries: Scalars, codes: Uint32Array): Scalars {
  if (entries.kind === 'fixed')
    return fixedValues(codes.length, entries.bits, copyEntries(entries, codes, (codes.length * entries.bits) / 8));
  const space = Workspace.open(entries.offsets.byteLength + 2 * codes.byteLength);
  const ends = space.allocate(codes.byteLength);
  const size = space.kernels.lookUpEnds(
    space.copyIn(bytesOf(entries.offsets)),
    entries.length,
    space.copyIn(bytesOf(codes)),
    codes.length,
    ends,
  );
  if (size < 0) throw outsideDictionary();
  const offsets = allocateOffsets(codes.length);
  bytesOf(offsets).set(space.view(ends, codes.byteLength), 4);
  return variableValues(offsets, copyEntries(entries, codes, size));
}

function copyEntries(entries: Scalars, codes: Uint32Array, size: number): Uint8Array {
  const bytes = allocate(size);
  const space = Workspace.open(footprint(entries) + codes.byteLength + size);
  const output = space.allocate(size);
  const column = copyColumnIn(space, entries);
  if (!space.kernels.lookUpBytes(...column, space.copyIn(bytesOf(codes)), codes.length, output))
    throw outsideDictionary();
  bytes.set(space.view(output, size));
  return bytes;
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

function numberValues(values: Scalars, maxEntries: number): { codes: Uint8Array; firstRows: Uint32Array } | undefined {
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
  return { codes, firstRows: new Uint32Array(space.copyOut(firstRows, count * 4).buffer) };
}
