// An edge runtime compiles nothing at run time, so its bundle has a .wasm file in place of this. See scripts/build-web.js.
import { STEMMERS_BASE64 } from '../generated/stemmers.js';
import { encodeText } from '../platform/bytes.js';

export { STEMMER_NUMBERS } from '../generated/stemmers.js';

export function compileStemmers(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(encodeText(STEMMERS_BASE64, 'base64'));
}
