// JSONB, as Lance stores JSON. A container is a header word (its kind and count), one entry word for each item (its tag
// and size), then the items. An object lists its keys, sorted, before its values. A lone scalar sits in a container of
// its own kind. Words are big-endian.
//
// These modules hold bytes as strings with one character a byte, which join cheaply and sort in byte order.

export const Kind = { scalar: 1, object: 2, array: 4 } as const;
export const KIND_SHIFT = 29;

export const Tag = { null: 0, string: 1, number: 2, false: 3, true: 4, container: 5 } as const;
export const TAG_SHIFT = 28;
export const MAX_ITEM_BYTES = 2 ** TAG_SHIFT - 1;

/** Far deeper than real documents, and far from the end of the stack. */
export const MAX_DEPTH = 512;

export function word(value: number): string {
  return String.fromCharCode(value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255);
}
