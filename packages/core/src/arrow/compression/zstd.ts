import { corrupt, PennonError } from '../../errors.js';

export interface Zstd {
  /** Takes one or more whole frames, which need not state their size. With `size`, they must hold exactly that much. */
  decompress(bytes: Uint8Array, size?: number): Uint8Array;
  compress(bytes: Uint8Array, level?: number): Uint8Array;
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

let loaded: Promise<Zstd> | undefined;

export function loadZstd(): Promise<Zstd> {
  loaded ??= import('@hpcc-js/wasm-zstd').then(async ({ Zstd }) => wrap((await Zstd.load()) as unknown as Binding));
  return loaded;
}

function wrap({ _mainModule: heap, _zstdClass: zstd }: Binding): Zstd {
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
    decompress(bytes, size) {
      const bound = maxDecompressedSize(bytes);
      const capacity = size ?? bound;
      if (!Number.isInteger(capacity) || capacity < 0 || capacity > bound) throw wrongSize(capacity);
      const result = run(bytes, capacity, (output, input) => zstd.decompress(output, capacity, input, bytes.length));
      if (typeof result === 'string') throw corrupt(`Zstd data is damaged: ${result}`);
      if (size !== undefined && result.length !== size) throw wrongSize(size);
      return result;
    },
  };
}

function wrongSize(size: number): PennonError {
  return corrupt(`Zstd data does not hold the ${size} bytes declared`);
}

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const MAX_BLOCK_BYTES = 128 * 1024;
const REPEATED_BYTE_BLOCK = 1;
const COMPRESSED_BLOCK = 2;

/** Adds up what the blocks can hold (RFC 8878, 3.1), so that a damaged size never decides what is allocated. */
function maxDecompressedSize(bytes: Uint8Array): number {
  let at = 0;
  const read = (width: number): number => {
    if (at + width > bytes.length) throw corrupt('Zstd data is cut short');
    let value = 0;
    for (let i = 0; i < width; i++) value += bytes[at++] * 256 ** i;
    return value;
  };
  let bound = 0;
  do {
    const magic = read(4);
    if ((magic & ~0xf) === SKIPPABLE_MAGIC) {
      const length = read(4);
      at += length;
      continue;
    }
    if (magic !== FRAME_MAGIC) throw corrupt('The data is not a Zstd frame');
    const flags = read(1);
    const isSingleSegment = (flags >> 5) & 1;
    at += 1 - isSingleSegment + [0, 1, 2, 4][flags & 3] + [isSingleSegment, 2, 4, 8][flags >> 6];
    for (let header = 0; (header & 1) === 0; ) {
      header = read(3);
      const kind = (header >> 1) & 3;
      bound += kind === COMPRESSED_BLOCK ? MAX_BLOCK_BYTES : Math.min(header >> 3, MAX_BLOCK_BYTES);
      at += kind === REPEATED_BYTE_BLOCK ? 1 : header >> 3;
    }
    at += flags & 4; // The checksum's flag happens to equal its size.
  } while (at < bytes.length);
  return bound;
}
