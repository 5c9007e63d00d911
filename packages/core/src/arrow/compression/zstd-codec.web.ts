// Zstd's own library would be a quarter of all that a page loads, and an edge runtime refuses to compile it.
import { decompress } from 'fzstd';
import { messageOf, unsupported } from '../../errors.js';
import type { ZstdCodec } from './zstd-codec.js';

export async function startZstd(): Promise<ZstdCodec> {
  return {
    compress() {
      throw unsupported("A browser or an edge runtime reads the compression 'zstd', but cannot write it. Use 'lz4'");
    },
    decompress(bytes, capacity) {
      try {
        const output = decompress(bytes);
        // A copy has the alignment that typed views need.
        if (output.length <= capacity) return output.byteOffset === 0 ? output : output.slice();
        return 'it holds more than it should';
      } catch (error) {
        return messageOf(error);
      }
    },
  };
}
