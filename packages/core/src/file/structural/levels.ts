import { allocateBitmap } from '../../arrow/bitmap.js';
import { corrupt, unsupported } from '../../errors.js';
import { LayerKind } from '../../generated/encodings_v2_1.js';
import { countLevelsUpTo, findLevelsAbove } from './level-passes.js';

// A leaf column stores the lists and nulls of all its ancestors as two numbers for each entry. Repetition is how many
// lists, from the innermost out, start at the entry. Definition is 0 for a value, and else names the outermost layer
// that is null or empty there. An entry in a null or empty list has no value; every other entry has one, even a null.

/** What levels mean for one nesting layer of one page. */
export interface Layer {
  readonly kind: LayerKind;
  readonly isList: boolean;
  /** An entry starts a slot of this layer when its repetition is at least this... */
  readonly minRepetition: number;
  /** ...and its definition is at most this. */
  readonly maxDefinition: number;
  /** Up to this definition the slot is neither null nor empty. The next is a null, if the layer has any. */
  readonly maxFilled: number;
  /** The definition of an empty list, or -1. */
  readonly empty: number;
}

export interface Levels {
  /** The leaf first. */
  readonly layers: readonly Layer[];
  readonly count: number;
  readonly repetition: Uint16Array | undefined;
  readonly definition: Uint16Array | undefined;
}

/** One layer of a nested column, as Arrow holds it. */
export interface Slots {
  readonly length: number;
  readonly validity: Uint8Array | undefined;
  /** Empty unless the layer is a list. */
  readonly offsets: Int32Array;
}

const NO_OFFSETS = new Int32Array(0);

const TRAITS: ReadonlyMap<LayerKind, { isList: boolean; nulls: number; empties: number }> = new Map([
  [LayerKind.ITEM, { isList: false, nulls: 0, empties: 0 }],
  [LayerKind.NULLABLE_ITEM, { isList: false, nulls: 1, empties: 0 }],
  [LayerKind.LIST, { isList: true, nulls: 0, empties: 0 }],
  [LayerKind.NULLABLE_LIST, { isList: true, nulls: 1, empties: 0 }],
  [LayerKind.EMPTIABLE_LIST, { isList: true, nulls: 0, empties: 1 }],
  [LayerKind.NULLABLE_EMPTIABLE_LIST, { isList: true, nulls: 1, empties: 1 }],
]);

export function describeLayers(kinds: readonly LayerKind[]): Layer[] {
  const layers: { -readonly [Key in keyof Layer]: Layer[Key] }[] = [];
  let lists = 0;
  let definition = 0;
  let innermostOpen = 0;
  for (const kind of kinds) {
    const traits = TRAITS.get(kind);
    if (traits === undefined) throw unsupported(`Nesting layers of kind ${kind} are not supported`);
    const { isList, nulls, empties } = traits;
    if (isList) [lists, innermostOpen] = [lists + 1, layers.length];
    const empty = empties === 0 ? -1 : definition + nulls + 1;
    layers.push({ kind, isList, minRepetition: lists, maxDefinition: 0, maxFilled: definition, empty });
    definition += nulls + empties;
    // A null struct keeps the slots of everything down to the items of the next list.
    for (let inner = innermostOpen; inner < layers.length; inner++) layers[inner].maxDefinition = definition;
  }
  if (layers.length === 0 || layers[0].isList) throw corrupt('A page has no leaf layer');
  return layers;
}

/** The repetition that starts a row. */
export function rowRepetition(layers: readonly Layer[]): number {
  return layers[layers.length - 1].minRepetition;
}

export function maxDefinition(layers: readonly Layer[]): number {
  return layers[layers.length - 1].maxDefinition;
}

/** How many of the entries from `start` to `end` have a value. */
export function countValues({ layers, definition }: Levels, start: number, end: number): number {
  const limit = layers[0].maxDefinition;
  if (definition === undefined || rowRepetition(layers) === 0) return end - start;
  return countLevelsUpTo(definition.subarray(start, end), limit);
}

export function checkLevels(levels: Uint16Array | undefined, max: number): void {
  if (levels === undefined || countLevelsUpTo(levels, max) === levels.length) return;
  throw corrupt(`A level of ${levels.find((level) => level > max)} is above its page's highest, ${max}`);
}

/** Rebuilds the layer that is `depth` above the leaf, across the parts of a read. */
export function unravel(parts: readonly Levels[], depth: number, isList: boolean): Slots {
  if (parts.some(({ layers }) => layers[depth]?.isList !== isList))
    throw corrupt("A page's nesting is not its column's");
  const capacity = parts.reduce((sum, { count }) => sum + count, 0);
  const mayHaveNulls = parts.some(
    ({ layers, definition }) => definition && layers[depth].maxDefinition > layers[depth].maxFilled,
  );
  const validity = mayHaveNulls ? allocateBitmap(capacity) : undefined;
  const offsets = isList ? new Int32Array(capacity + 1) : NO_OFFSETS;
  let length = 0;
  for (const part of parts) {
    length = isList
      ? unravelLists(part, depth, validity, offsets, length)
      : unravelItems(part, depth, validity, length);
  }
  return { length, validity, offsets: offsets.length > 2 * length + 1 ? offsets.slice(0, length + 1) : offsets };
}

function unravelItems(levels: Levels, depth: number, validity: Uint8Array | undefined, first: number): number {
  const { count, repetition, definition } = levels;
  const { minRepetition, maxDefinition, maxFilled } = levels.layers[depth];
  if (validity === undefined && minRepetition === 0) return first + countValues(levels, 0, count);
  const isEachASlot = minRepetition === 0 && countValues(levels, 0, count) === count;
  if (isEachASlot && validity !== undefined && definition !== undefined && first % 8 === 0) {
    countLevelsUpTo(definition.subarray(0, count), maxFilled, validity.subarray(first / 8));
    return first + count;
  }
  let slot = first;
  for (let index = 0; index < count; index++) {
    const level = definition === undefined ? 0 : definition[index];
    if (level > maxDefinition || (repetition !== undefined && repetition[index] < minRepetition)) continue;
    if (validity !== undefined) validity[slot >>> 3] |= Number(level <= maxFilled) << (slot & 7);
    slot++;
  }
  return slot;
}

function unravelLists(
  levels: Levels,
  depth: number,
  validity: Uint8Array | undefined,
  offsets: Int32Array,
  first: number,
): number {
  const { count, repetition, definition } = levels;
  const { minRepetition, maxDefinition, maxFilled, empty } = levels.layers[depth];
  if (repetition === undefined) throw corrupt('A page of lists has no repetition levels');
  let slot = first;
  let items = offsets[first];
  if (definition === undefined && validity === undefined && minRepetition === 1) {
    // Each entry is an item.
    slot += findLevelsAbove(repetition.subarray(0, count), 0, offsets.subarray(first), items);
    offsets[slot] = items + count;
    return slot;
  }
  for (let index = 0; index < count; index++) {
    const level = definition === undefined ? 0 : definition[index];
    if (repetition[index] >= minRepetition && level <= maxDefinition) {
      if (validity !== undefined) validity[slot >>> 3] |= Number(level <= maxFilled || level === empty) << (slot & 7);
      offsets[slot++] = items;
    }
    if (repetition[index] >= minRepetition - 1 && level <= maxFilled) items++;
  }
  offsets[slot] = items;
  return slot;
}

/**
 * A fixed-size list of structs repeats every entry of the layers above it `times` over, even a null or empty list's.
 * This leaves one of each, from the levels of its items at `depth`.
 */
export function dropRepeats(levels: Levels, depth: number, times: number): Levels {
  if (times === 1) return levels;
  const minRepetition = levels.layers[depth].minRepetition;
  const repetition = levels.repetition?.slice();
  const definition = levels.definition?.slice();
  let count = 0;
  for (let index = 0, seen = 0; index < levels.count; index++) {
    if ((repetition !== undefined && repetition[index] < minRepetition) || seen++ % times !== 0) continue;
    if (repetition !== undefined) repetition[count] = repetition[index];
    if (definition !== undefined) definition[count] = definition[index];
    count++;
  }
  return { layers: levels.layers, count, repetition, definition };
}

/** Copies stretches of levels end to end. */
export function joinLevels(layers: readonly Layer[], stretches: readonly LevelStretch[]): Levels {
  const count = stretches.reduce((sum, { start, end }) => sum + end - start, 0);
  const join = (kind: 'repetition' | 'definition'): Uint16Array | undefined => {
    if (stretches[0]?.levels[kind] === undefined) return undefined;
    if (stretches.length === 1) return stretches[0].levels[kind].subarray(stretches[0].start, stretches[0].end);
    const joined = new Uint16Array(count);
    let at = 0;
    for (const { levels, start, end } of stretches) {
      joined.set(levels[kind]?.subarray(start, end) ?? [], at);
      at += end - start;
    }
    return joined;
  };
  return { layers, count, repetition: join('repetition'), definition: join('definition') };
}

export interface LevelStretch {
  readonly levels: Levels;
  readonly start: number;
  readonly end: number;
}

/** The entry at which each row starts, and last the count of entries. */
export function findRowStarts({ layers, count, repetition }: Levels): Int32Array {
  if (repetition === undefined) throw corrupt('A page of lists has no repetition levels');
  const [entries, withinRow] = [repetition.subarray(0, count), rowRepetition(layers) - 1];
  const starts = new Int32Array(count - countLevelsUpTo(entries, withinRow) + 1);
  starts[findLevelsAbove(entries, withinRow, starts)] = count;
  return starts;
}
