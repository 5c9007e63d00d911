// What a manifest alone tells of an index's type. Commits need it for every type, whether or not Pennon reads that.
import { decodeMessage } from '../file/bytes.js';
import type { IndexMessage } from '../generated/manifest.js';
import { JsonDetails } from '../generated/scalar_indices.js';

type Typed = Pick<IndexMessage, 'details' | 'indexVersion'>;

interface LanceType {
  /** The name in the type of its details. */
  readonly name: string;
  readonly package?: string;
  /** Lance is moving its types to addresses one by one. This is the last version known to hold row ids. */
  readonly lastWithRowIds?: number;
}

const TYPES = {
  btree: { name: 'BTree', lastWithRowIds: 0 },
  bitmap: { name: 'Bitmap', lastWithRowIds: 0 },
  label_list: { name: 'LabelList', lastWithRowIds: 1 },
  ngram: { name: 'NGram', lastWithRowIds: 0 },
  zonemap: { name: 'ZoneMap' },
  bloomfilter: { name: 'BloomFilter', package: 'lance.index.pb' },
  json: { name: 'Json', package: 'lance.index.pb', lastWithRowIds: 0 },
  inverted: { name: 'Inverted', lastWithRowIds: 3 },
  vector: { name: 'Vector', package: 'lance.index.pb', lastWithRowIds: 2 },
  // Releases that recorded no details knew no other way to name a row.
  unknown: { name: '', lastWithRowIds: 2 },
} satisfies Record<string, LanceType>;

const BY_NAME = new Map<string, LanceType & { type: string }>(
  Object.entries(TYPES).map(([type, facts]) => [facts.name, { ...facts, type }]),
);

/** The name in the type of its details, such as `BTree`. Empty where an old release recorded none. */
export function detailsNameOf({ details }: Pick<IndexMessage, 'details'>): string {
  return /(\w+)IndexDetails$/.exec(details?.typeUrl ?? '')?.[1] ?? '';
}

/** As `createIndex` spells it, such as `label_list`. */
export function typeOfIndex(index: Pick<IndexMessage, 'details'>): string {
  const name = detailsNameOf(index);
  return BY_NAME.get(name)?.type ?? name.toLowerCase();
}

export function detailsFor(type: keyof typeof TYPES, value: Uint8Array = new Uint8Array(0)): IndexMessage['details'] {
  const { name, package: prefix = 'lance.table' }: LanceType = TYPES[type];
  return { typeUrl: `/${prefix}.${name}IndexDetails`, value };
}

/** Whether, in a table with stable row ids, it names rows by those rather than by their addresses. */
export function holdsRowIds(index: Typed): boolean {
  const name = detailsNameOf(index);
  if (name === '' && index.details?.typeUrl) return false;
  if ((index.indexVersion ?? 0) > (BY_NAME.get(name)?.lastWithRowIds ?? -1)) return false;
  if (name !== TYPES.json.name) return true;
  const { target } = jsonDetailsOf(index);
  return target !== undefined && holdsRowIds({ details: target, indexVersion: 0 });
}

export function jsonDetailsOf({ details }: Pick<IndexMessage, 'details'>): JsonDetails {
  return decodeMessage(JsonDetails, details?.value ?? new Uint8Array(0), "A JSON index's details");
}
