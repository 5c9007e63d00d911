@inline
function mixed(hash: u64, word: u64): u64 {
  const once = (hash ^ word) * 0x9e3779b97f4a7c15;
  return (once ^ (once >> 32)) * 0xd6e8feb86659fd93;
}

/**
 * Mixes each of `count` values into its row's 32-bit hash. They have 32-bit `offsets`, of which the first stands for
 * `bytes`, or with 0 there a `width`.
 */
export function mixHashes(bytes: usize, offsets: usize, width: u32, count: u32, hashes: usize): void {
  let at = bytes;
  for (let row: usize = 0; row < <usize>count << 2; row += 4) {
    let left = offsets ? load<u32>(offsets + row, 4) - load<u32>(offsets + row) : width;
    let hash = (<u64>load<u32>(hashes + row) << 32) | left;
    for (; left > 8; left -= 8, at += 8) hash = rotl<u64>(mixed(hash, load<u64>(at)), 32);
    const tail = left ? load<u64>(at) << <u64>(64 - (left << 3)) : 0;
    at += left;
    store<u32>(hashes + row, <u32>(mixed(rotl<u64>(hash * 0x9e3779b97f4a7c15, 32), tail) >> 32));
  }
}
