import { Zstd } from '@hpcc-js/wasm-zstd';
import { PennonError } from '../../errors.js';

export interface ZstdCodec {
  compress(bytes: Uint8Array, level?: number): Uint8Array;
  /** Gives at most `capacity` bytes, or the name of the error. */
  decompress(bytes: Uint8Array, capacity: number): Uint8Array | string;
}

interface Region {
  ptr: number;
  size: number;
}

/**
 * The layer under @hpcc-js/wasm-zstd's own methods, which pass their output through a JavaScript array, guess the size
 * of frames that state none, and trust the size of those that do. It is not public, so package.json pins the version.
 */
interface Binding {
  _mainModule: { malloc(size: number): Region; free(region: Region): void; heapView(region: Region): Uint8Array };
  _zstdClass: {
    compress(output: number, capacity: number, input: number, length: number, level: number): number;
    decompress(output: number, capacity: number, input: number, length: number): number;
    compressBound(length: number): number;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
}

const DEFAULT_LEVEL = 3;
const MAX_HEAP_BYTES = 2 ** 31 - 1;

export async function startZstd(): Promise<ZstdCodec> {
  const { _mainModule: heap, _zstdClass: zstd } = (await Zstd.load()) as unknown as Binding;

  /** Gives the output, or the name of the error. */
  function run(
    bytes: Uint8Array,
    capacity: number,
    call: (output: number, input: number) => number,
  ): Uint8Array | string {
    const total = bytes.length + capacity;
    const region = total < MAX_HEAP_BYTES ? heap.malloc(total + 1) : undefined;
    if (!region?.ptr) throw new PennonError('ResourceExhausted', `No memory for a Zstd buffer of ${capacity} bytes`);
    try {
      heap.heapView(region).set(bytes);
      const output = region.ptr + bytes.length;
      const size = call(output, region.ptr);
      return zstd.isError(size) ? zstd.getErrorName(size) : heap.heapView({ ptr: output, size }).slice();
    } finally {
      heap.free(region);
    }
  }

  return {
    compress(bytes, level = DEFAULT_LEVEL) {
      const bound = zstd.compressBound(bytes.length);
      const result = run(bytes, bound, (output, input) => zstd.compress(output, bound, input, bytes.length, level));
      if (typeof result === 'string') throw new PennonError('Internal', `Zstd compression failed: ${result}`);
      return result;
    },
    decompress: (bytes, capacity) =>
      run(bytes, capacity, (output, input) => zstd.decompress(output, capacity, input, bytes.length)),
  };
}
