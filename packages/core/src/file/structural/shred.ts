import { type Data, Type } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { layoutOf, narrowOffsetsOf, validityOf } from '../../arrow/data.js';
import { logicalValidityOf } from '../../arrow/dictionary.js';
import { takeData } from '../../arrow/take.js';
import { LayerKind } from '../../generated/encodings_v2_1.js';
import { describeLayers, type Layer, type Levels, maxDefinition } from './levels.js';

/** One layer of a column to be written. */
interface Nesting {
  readonly validity: Uint8Array | undefined;
  readonly offsets: Int32Array | undefined;
  /** Above 1 for a fixed-size list of structs. */
  readonly dimension: number;
  readonly isInnermostItem: boolean;
}

/** The entries that the outer layers have made so far. */
interface Entries {
  readonly count: number;
  /** Each one's place in the current layer, or -1 once it has ended in a null or empty list. Absent while that is its index. */
  readonly slots: Int32Array | undefined;
  readonly repetition: Uint16Array | undefined;
  readonly definition: Uint16Array | undefined;
}

/** Flattens a branch, the leaf last, into levels and the values that they refer to. */
export function shred(branch: readonly Data[]): { levels: Levels; leaf: Data } {
  const leaf = branch[branch.length - 1];
  const nestings = describeNestings(branch);
  const layers = describeLayers(chooseKinds(nestings).reverse());
  const count = branch[0].length;
  const definition = maxDefinition(layers) > 0 ? new Uint16Array(count) : undefined;
  let entries: Entries = { count, slots: undefined, repetition: undefined, definition };
  for (const [depth, { validity, offsets, dimension }] of nestings.entries()) {
    const layer = layers[layers.length - 1 - depth];
    if (validity) markNulls(entries, validity, layer.maxFilled + 1);
    if (offsets) entries = expandLists(entries, offsets, layer);
    else if (dimension > 1) entries = repeatEntries(entries, dimension);
  }
  const levels = { layers, count: entries.count, repetition: entries.repetition, definition: entries.definition };
  return { levels, leaf: entries.slots ? reachableValues(leaf, entries.slots) : leaf };
}

function describeNestings(branch: readonly Data[]): Nesting[] {
  const ancestors = branch.slice(0, -1);
  const isList = (data: Data): boolean => layoutOf(data.type) === 'list';
  const lastWidening = ancestors.findLastIndex((data) => data.typeId !== Type.Struct);
  const nestings = ancestors.map((data, depth) => ({
    validity: validityOf(data),
    offsets: isList(data) ? narrowOffsetsOf(data) : undefined,
    dimension: data.typeId === Type.FixedSizeList ? data.stride : 1,
    isInnermostItem: depth > lastWidening,
  }));
  const validity = logicalValidityOf(branch[branch.length - 1]);
  return [...nestings, { validity, offsets: undefined, dimension: 1, isInnermostItem: true }];
}

/**
 * Claims more nulls and empty lists than there may be, for Lance's sake. It needs a null struct's children to be nullable,
 * miscounts a struct of lists where one page has nulls and the next cannot, and skips a plain list when it numbers lists.
 */
function chooseKinds(nestings: readonly Nesting[]): LayerKind[] {
  let underNull = false;
  const kinds = nestings.map(({ validity, offsets, isInnermostItem }) => {
    const nullable = underNull || validity !== undefined || (offsets === undefined && !isInnermostItem);
    underNull = nullable && offsets === undefined;
    if (offsets === undefined) return nullable ? LayerKind.NULLABLE_ITEM : LayerKind.ITEM;
    if (hasEmptyList(offsets, validity)) return nullable ? LayerKind.NULLABLE_EMPTIABLE_LIST : LayerKind.EMPTIABLE_LIST;
    return nullable ? LayerKind.NULLABLE_LIST : LayerKind.LIST;
  });
  const isPlain = kinds.every((kind) => kind === LayerKind.ITEM || kind === LayerKind.LIST);
  return isPlain ? kinds : kinds.map((kind) => (kind === LayerKind.LIST ? LayerKind.EMPTIABLE_LIST : kind));
}

function hasEmptyList(offsets: Int32Array, validity: Uint8Array | undefined): boolean {
  for (let slot = 0; slot < offsets.length - 1; slot++) {
    if (offsets[slot] === offsets[slot + 1] && (validity === undefined || getBit(validity, slot))) return true;
  }
  return false;
}

function markNulls({ count, slots, definition }: Entries, validity: Uint8Array, level: number): void {
  if (definition === undefined) return;
  for (let entry = 0; entry < count; entry++) {
    if (definition[entry] === 0 && !getBit(validity, slots === undefined ? entry : slots[entry]))
      definition[entry] = level;
  }
}

function expandLists(entries: Entries, offsets: Int32Array, { minRepetition, empty }: Layer): Entries {
  const capacity = entries.count + offsets[offsets.length - 1];
  const slots = new Int32Array(capacity);
  const repetition = new Uint16Array(capacity);
  const definition = entries.definition && new Uint16Array(capacity);
  let count = 0;
  for (let entry = 0; entry < entries.count; entry++) {
    const level = entries.definition === undefined ? 0 : entries.definition[entry];
    const slot = entries.slots === undefined ? entry : entries.slots[entry];
    repetition[count] = entries.repetition?.[entry] || minRepetition;
    if (level === 0 && offsets[slot] < offsets[slot + 1]) {
      for (let item = offsets[slot], end = offsets[slot + 1]; item < end; item++) slots[count++] = item;
      continue;
    }
    if (definition !== undefined) definition[count] = level || empty;
    slots[count++] = -1;
  }
  return {
    count,
    slots: slots.subarray(0, count),
    repetition: repetition.subarray(0, count),
    definition: definition?.subarray(0, count),
  };
}

function repeatEntries({ count, slots, repetition, definition }: Entries, times: number): Entries {
  const repeat = (levels: Uint16Array | undefined): Uint16Array | undefined =>
    levels && new Uint16Array(count * times).map((_, entry) => levels[Math.floor(entry / times)]);
  const itemOf = (slot: number, entry: number): number => (slot < 0 ? -1 : slot * times + (entry % times));
  return {
    count: count * times,
    slots: slots && new Int32Array(count * times).map((_, entry) => itemOf(slots[Math.floor(entry / times)], entry)),
    repetition: repeat(repetition),
    definition: repeat(definition),
  };
}

/** Arrow lets a null list, or a list in a null struct, keep items. Lance does not store them. */
function reachableValues(leaf: Data, slots: Int32Array): Data {
  let count = 0;
  for (let entry = 0; entry < slots.length; entry++) count += Number(slots[entry] >= 0);
  return count === leaf.length ? leaf : takeData(leaf, new Uint32Array(slots.filter((slot) => slot >= 0)));
}
