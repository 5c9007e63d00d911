// The web's collectors need no help, and it has no way to give them any.

export function freeBuffers(_buffers: readonly ArrayBuffer[]): void {}

export function allocateAtOnce(_count: number, _size: number): ArrayBuffer[] {
  return [];
}
