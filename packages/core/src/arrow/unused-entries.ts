import type { Data, Dictionary } from 'apache-arrow';
import { getBit } from './bitmap.js';
import { dictionaryValuesOf, layoutOf, validityOf, withChildData } from './data.js';
import { codedData, dictionaryCodesOf } from './dictionary.js';
import { takeData } from './take.js';

/** The same values, with each dictionary at any depth cut down to the entries that a row has. Those keep their order. */
export function withoutUnusedEntries(data: Data): Data {
  if (layoutOf(data.type) === 'dictionary') return pruned(data);
  const children = data.children.map(withoutUnusedEntries);
  if (children.every((child, at) => child === data.children[at])) return data;
  return withChildData(data, data.type, children);
}

function pruned(data: Data): Data {
  const [entries, codes, validity] = [dictionaryValuesOf(data), dictionaryCodesOf(data), validityOf(data)];
  const isUsed = new Uint8Array(entries.length);
  for (let row = 0; row < codes.length; row++) if (!validity || getBit(validity, row)) isUsed[codes[row]] = 1;
  const used = Uint32Array.from(isUsed.keys()).filter((code) => isUsed[code] === 1);
  const renumbered = new Uint32Array(entries.length);
  for (let at = 0; at < used.length; at++) renumbered[used[at]] = at;
  const kept = withoutUnusedEntries(takeData(entries, used));
  return codedData(
    data.type as Dictionary,
    codes.map((code) => renumbered[code]),
    validity,
    kept,
  );
}
