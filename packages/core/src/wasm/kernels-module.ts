// An edge runtime compiles nothing at run time, so its bundle has a .wasm file in place of this. See scripts/build-web.js.
import { KERNELS_BASE64 } from '../generated/kernels.js';
import { encodeText } from '../platform/bytes.js';

export function compileKernels(): WebAssembly.Module {
  return new WebAssembly.Module(encodeText(KERNELS_BASE64, 'base64'));
}
