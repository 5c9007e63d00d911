/** What Pennon uses of a Roaring bitmap, which is what its twin for the web has. */
export interface RoaringBitmap32 {
  readonly size: number;
  readonly isEmpty: boolean;
  add(value: number): void;
  addMany(values: Uint32Array): void;
  orInPlace(other: this): void;
  andInPlace(other: this): void;
  flipRange(start: number, end: number): this;
  maximum(): number;
  toUint32Array(): Uint32Array;
  getSerializationSizeInBytes(portable: true): number;
  serialize(portable: true): Uint8Array;
  runOptimize(): void;
  clear(): void;
  dispose(): void;
}

export interface Roaring {
  readonly RoaringBitmap32: {
    new (values?: Uint32Array | readonly number[]): RoaringBitmap32;
    deserialize(bytes: Uint8Array, portable: true): RoaringBitmap32;
  };
}

export async function startRoaring(): Promise<Roaring> {
  // This build holds its WebAssembly within it, so it survives bundling.
  const roaring = await import('roaring-wasm/browser');
  await roaring.roaringLibraryInitialize();
  return roaring as unknown as Roaring;
}
