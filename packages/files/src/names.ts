/**
 * For each name, the index of its field: the one with the same name, or else the only one left that differs in nothing
 * but case, spaces and punctuation. `Order Date` finds `order_date`.
 */
export function matchNames(names: readonly string[], fields: readonly { name: string }[]): (number | undefined)[] {
  const exact = new Map(fields.map(({ name }, index) => [name, index]));
  const matches = names.map((name) => exact.get(name));
  const taken = new Set(matches);
  const free = groupByFold(fields.map(({ name }, index) => (taken.has(index) ? undefined : name)));
  const unmatched = groupByFold(names.map((name, index) => (matches[index] === undefined ? name : undefined)));
  for (const [folded, indices] of unmatched) {
    const candidates = free.get(folded);
    if (folded !== '' && indices.length === 1 && candidates?.length === 1) matches[indices[0]] = candidates[0];
  }
  return matches;
}

function groupByFold(names: readonly (string | undefined)[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  names.forEach((name, index) => {
    if (name === undefined) return;
    const folded = name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s_.()[\]-]/g, '');
    groups.set(folded, [...(groups.get(folded) ?? []), index]);
  });
  return groups;
}

/** Lance takes no empty or repeated column name, and none with a dot. */
export function usableNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const used = new Set<string>();
  return names.map((name, index) => {
    const base = name === '' ? `column_${index + 1}` : name.replaceAll('.', '_');
    let usable = base;
    for (let count = 2; used.has(usable) || (usable !== name && taken.has(usable)); count++)
      usable = `${base}_${count}`;
    used.add(usable);
    return usable;
  });
}
