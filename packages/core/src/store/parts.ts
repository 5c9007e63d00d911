/** The total length of these arrays, in bytes. */
export function sizeOfParts(parts: readonly Uint8Array[]): number {
  let size = 0;
  for (const part of parts) size += part.length;
  return size;
}

/** The first `size` bytes of `parts` and the rest, as views. */
export function splitParts(parts: readonly Uint8Array[], size: number): [head: Uint8Array[], rest: Uint8Array[]] {
  let index = 0;
  let missing = size;
  while (index < parts.length && parts[index].length <= missing) missing -= parts[index++].length;
  const head = parts.slice(0, index);
  const rest = parts.slice(index);
  if (missing > 0 && rest.length > 0) {
    head.push(rest[0].subarray(0, missing));
    rest[0] = rest[0].subarray(missing);
  }
  return [head, rest];
}
