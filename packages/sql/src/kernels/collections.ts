import { checkedLength, type Kernel, type Kernels, kernel, refuse, type Value } from './kernel.js';

type Items = readonly Value[];

/** Equal for values that Spark counts as equal, nulls and NaNs included. */
function keyOf(value: Value): unknown {
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('latin1');
  return JSON.stringify(value.map((item) => (item === null ? null : String(keyOf(item)))));
}

function distinct(items: Items, isKept: (key: unknown) => boolean = () => true): Value[] {
  const seen = new Set<unknown>();
  return items.filter((item) => {
    const key = keyOf(item);
    return !seen.has(key) && seen.add(key) && isKept(key);
  });
}

function keysOf(items: Items): Set<unknown> {
  return new Set(items.map(keyOf));
}

export function uniqueKeys(entries: readonly Items[]): readonly Items[] {
  const keys = entries.map(([key]) => key);
  if (keys.includes(null)) refuse('The key of a map cannot be null');
  return keysOf(keys).size === keys.length ? entries : refuse('A map has the same key twice');
}

function slice(items: Items, start: number, length: number): Items {
  if (start === 0 || length < 0) refuse('slice counts from 1 or from -1, and takes a length of 0 or more');
  const from = start > 0 ? start - 1 : items.length + start;
  return from < 0 ? [] : items.slice(from, from + length);
}

function insert(items: Items | null, position: number | null, item: Value): Items | null {
  if (items === null || position === null) return null;
  if (position === 0) refuse('array_insert counts from 1 or from -1');
  const at = position > 0 ? position - 1 : items.length + position + 1;
  const nulls = (count: number): null[] => new Array(checkedLength(Math.max(0, count) * 8) / 8).fill(null);
  return [
    ...items.slice(0, Math.max(0, at)),
    ...nulls(at - items.length),
    item,
    ...nulls(-at),
    ...items.slice(Math.max(0, at)),
  ];
}

function overlap(a: Items, b: Items): boolean | undefined {
  const keys = keysOf(b);
  if (a.some((item) => item !== null && keys.has(keyOf(item)))) return true;
  return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? undefined : false;
}

const unlisted = (run: Parameters<typeof kernel>[1]): Kernel => kernel(undefined, run);

/** Their types depend on their arguments', so `translate/functions` has the SQL functions. */
export const COLLECTION_KERNELS: Kernels = {
  array_distinct: unlisted((items: Items) => distinct(items)),
  array_union: unlisted((a: Items, b: Items) => distinct([...a, ...b])),
  array_intersect: unlisted((a: Items, b: Items) => distinct(a, Set.prototype.has.bind(keysOf(b)))),
  array_except: unlisted((a: Items, b: Items) => {
    const keys = keysOf(b);
    return distinct(a, (key) => !keys.has(key));
  }),
  arrays_overlap: unlisted(overlap),
  array_insert: { ...unlisted(insert), takesNulls: true },
  slice: unlisted(slice),
  checked_map: unlisted((entries: readonly (Items | null)[]) =>
    entries.includes(null) ? undefined : uniqueKeys(entries as Items[]),
  ),
  map_from_arrays: unlisted((keys: Items, values: Items) =>
    keys.length === values.length
      ? uniqueKeys(keys.map((key, at) => [key, values[at]]))
      : refuse('The keys and the values of a map must be as many'),
  ),
};
