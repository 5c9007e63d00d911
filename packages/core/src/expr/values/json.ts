// The parts of one stored JSON document (arrow/jsonb-layout.ts), and how Lance reads them as SQL values.
import { decodeJsonb } from '../../arrow/jsonb-decoder.js';
import { KIND_SHIFT, Kind, MAX_ITEM_BYTES, TAG_SHIFT, Tag } from '../../arrow/jsonb-layout.js';
import { bigEndianAt } from '../../arrow/jsonb-number.js';
import { corrupt, inContext } from '../../errors.js';
import { decodeText, encodeText, textBytesOf } from '../../platform/bytes.js';
import { type Exact, exact } from './exact.js';
import { parseFloatText } from './text.js';

export interface JsonItem {
  readonly tag: number;
  readonly bytes: Uint8Array;
}

const DAMAGED = 'A stored JSON value cannot be read';

export function rootOf(document: Uint8Array): JsonItem {
  const root = { tag: document.length === 0 ? Tag.null : Tag.container, bytes: document };
  return isContainer(root, Kind.scalar) ? partsOf(document, 1)[0] : root;
}

export function documentOf({ tag, bytes }: JsonItem): Uint8Array {
  if (tag === Tag.container) return bytes;
  const document = new Uint8Array(8 + bytes.length);
  const words = new DataView(document.buffer);
  words.setUint32(0, Kind.scalar << KIND_SHIFT);
  words.setUint32(4, (tag << TAG_SHIFT) | bytes.length);
  document.set(bytes, 8);
  return document;
}

/** Undefined unless it is an array. */
export function elementsOf(item: JsonItem): JsonItem[] | undefined {
  return isContainer(item, Kind.array) ? partsOf(item.bytes, countOf(item)) : undefined;
}

/** The values of an object, or only that of the key `name`. */
export function membersOf(item: JsonItem, name?: string): JsonItem[] {
  if (!isContainer(item, Kind.object)) return [];
  const count = countOf(item);
  const parts = partsOf(item.bytes, 2 * count);
  return parts.slice(count).filter((_, at) => name === undefined || decodeText(parts[at].bytes) === name);
}

/** `key` is the name of an object's member, or the position of an array's element. */
export function childOf(item: JsonItem, key: string): JsonItem | undefined {
  return /^\+?\d+$/.test(key) && isContainer(item, Kind.array)
    ? elementsOf(item)?.[Number(key)]
    : membersOf(item, key)[0];
}

export function jsonTextOf(item: JsonItem): string {
  const document = textBytesOf(documentOf(item));
  try {
    return encodeText(decodeJsonb(document, 0, document.length), 'latin1').toString();
  } catch (error) {
    throw inContext(DAMAGED, error);
  }
}

export function jsonAsString(item: JsonItem): string | null {
  if (item.tag === Tag.null || item.tag === Tag.container) return null;
  return item.tag === Tag.string ? decodeText(item.bytes) : jsonTextOf(item);
}

export function jsonAsFloat(item: JsonItem): number | null {
  if (item.tag === Tag.true || item.tag === Tag.false) return item.tag === Tag.true ? 1 : 0;
  return parseFloatText(jsonAsString(item) ?? '') ?? null;
}

/** A fraction is rounded, and halves away from zero. */
export function jsonAsInteger(item: JsonItem): Exact | null {
  const text = jsonAsString(item) ?? '';
  const number = jsonAsFloat(item);
  if (number === null || !(Math.abs(number) <= 2 ** 63)) return null;
  const whole = /^[+-]?\d{1,400}$/.test(text) ? BigInt(text) : BigInt(Math.sign(number) * Math.round(Math.abs(number)));
  return BigInt.asIntN(64, whole) === whole ? exact(whole) : null;
}

export function jsonAsBoolean(item: JsonItem): boolean | null {
  if (item.tag !== Tag.string) {
    const number = jsonAsFloat(item);
    return number === null ? null : number !== 0;
  }
  const text = decodeText(item.bytes);
  return /^(true|yes)$/i.test(text) || (/^(false|no)$/i.test(text) ? false : null);
}

function isContainer({ tag, bytes }: JsonItem, kind: number): boolean {
  return tag === Tag.container && bytes[0] >>> (KIND_SHIFT - 24) === kind;
}

function countOf({ bytes }: JsonItem): number {
  return bigEndianAt(bytes, 0, 4) % 2 ** KIND_SHIFT;
}

function partsOf(container: Uint8Array, count: number): JsonItem[] {
  const parts: JsonItem[] = [];
  let at = 4 * (1 + count);
  while (parts.length < count && at <= container.length) {
    const entry = bigEndianAt(container, 4 * (1 + parts.length), 4);
    const size = entry & MAX_ITEM_BYTES;
    parts.push({ tag: entry >>> TAG_SHIFT, bytes: container.subarray(at, at + size) });
    at += size;
  }
  if (at > container.length) throw corrupt(`${DAMAGED}: a container is cut short`);
  return parts;
}
