/** Only some browsers say how much the device has, and a page is never given all of it. */
export function machineMemory(): number {
  const { deviceMemory = 2 } = (globalThis.navigator ?? {}) as { deviceMemory?: number };
  return Math.min(deviceMemory, 4) * 2 ** 30;
}

/** The web does not say how full the heap is. `memory_limit` still holds. */
export function wouldOverflowHeap(_held: number, _more: number): boolean {
  return false;
}

/** Some edge runtimes never tell of a collection. What a caller abandons there stays counted until its catalog closes. */
export function whenCollected<Held>(
  callback: (held: Held) => void,
): Pick<FinalizationRegistry<Held>, 'register' | 'unregister'> {
  if (typeof FinalizationRegistry === 'function') return new FinalizationRegistry(callback);
  return { register() {}, unregister: () => false };
}
