/** Only some browsers say how much the device has, and a page is never given all of it. */
export function machineMemory(): number {
  const { deviceMemory = 2 } = (globalThis.navigator ?? {}) as { deviceMemory?: number };
  return Math.min(deviceMemory, 4) * 2 ** 30;
}

/** The web does not say how full the heap is. `memory_limit` still holds. */
export function wouldOverflowHeap(_held: number, _more: number): boolean {
  return false;
}
