import { PennonError } from '../../../errors.js';
import { type TextBytes, textBytesOf, utf8Length } from '../../../platform/bytes.js';

/** One language's stemmer, in a form that can be sent to a worker. */
export interface StemmerCode {
  readonly module: WebAssembly.Module;
  readonly language: number;
}

/** What wasm-bindgen makes of the library in generated/stemmers.ts. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  stemmer_new(language: number): number;
  stemmer_stem(stemmer: number, address: number, length: number): [address: number, length: number];
  __wbindgen_malloc(length: number, alignment: number): number;
  __wbindgen_free(address: number, length: number, alignment: number): void;
}

type Stemmer = (word: string) => string;

/** Each has memory of its own, so there is one for each language, however many indices are open. */
const stemmers = new WeakMap<StemmerCode, Stemmer>();

export function stemmerOf(code: StemmerCode): Stemmer {
  const stemmer = stemmers.get(code) ?? start(code);
  stemmers.set(code, stemmer);
  return stemmer;
}

function start({ module, language }: StemmerCode): Stemmer {
  const fail = (): never => {
    throw new PennonError('Internal', 'The stemmer failed');
  };
  // Its only imports are for throwing errors.
  const imports: Record<string, Record<string, () => never>> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module))
    imports[from] = { ...imports[from], [name]: fail };
  const wasm = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
  const stemmer = wasm.stemmer_new(language);
  let view = textBytesOf(new Uint8Array(0));
  // Memory that has grown leaves its old views empty.
  const memory = (): TextBytes => {
    if (view.length === 0) view = textBytesOf(new Uint8Array(wasm.memory.buffer));
    return view;
  };
  return (word) => {
    const size = utf8Length(word);
    const input = wasm.__wbindgen_malloc(size, 1);
    memory().write(word, input, size);
    const { 0: address, 1: length } = wasm.stemmer_stem(stemmer, input, size);
    const stem = memory().toString('utf8', address, address + length);
    wasm.__wbindgen_free(address, length, 1);
    return stem;
  };
}
