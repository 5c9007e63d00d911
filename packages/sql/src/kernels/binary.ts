import { isUtf8 } from 'node:buffer';
import { checkedLength, type Kernel, type Kernels, kernel, refuse } from './kernel.js';

const BASE64 = /^[A-Za-z\d+/]*(={0,2})$/;

function fromBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s/g, '');
  const padding = BASE64.exec(digits)?.[1].length;
  const fits = padding === 0 ? digits.length % 4 !== 1 : padding !== undefined && digits.length % 4 === 0;
  return fits ? Buffer.from(digits, 'base64') : undefined;
}

export function fromHex(text: string): Uint8Array | undefined {
  return /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 ? `0${text}` : text, 'hex') : undefined;
}

const READERS: ReadonlyMap<string, (text: string) => Uint8Array | undefined> = new Map([
  ['hex', fromHex],
  ['base64', fromBase64],
  ['utf-8', (text) => Buffer.from(text)],
  ['utf8', (text) => Buffer.from(text)],
]);

function toBinary(text: string, format: string): Uint8Array {
  const read = READERS.get(format.toLowerCase()) ?? refuse("The format of to_binary is 'hex', 'base64' or 'utf-8'");
  return read(text) ?? refuse(`'${text.slice(0, 100)}' is not ${format}. try_to_binary gives null instead`);
}

function padder(side: 'left' | 'right'): Kernel {
  return kernel(undefined, (bytes: Uint8Array, length: number, filler: Uint8Array = Uint8Array.of(0)) => {
    if (length <= bytes.length || filler.length === 0) return bytes.subarray(0, Math.max(0, length));
    const padding = Buffer.alloc(checkedLength(length) - bytes.length, filler);
    return Buffer.concat(side === 'left' ? [padding, bytes] : [bytes, padding]);
  });
}

const validText = (bytes: Uint8Array): string | undefined =>
  isUtf8(bytes) ? Buffer.from(bytes).toString() : undefined;

export const BINARY_KERNELS: Kernels = {
  to_binary: kernel(undefined, toBinary),
  lpad_binary: padder('left'),
  rpad_binary: padder('right'),
  overlay_binary: kernel(undefined, (bytes: Uint8Array, part: Uint8Array, position: number, count = -1) => {
    const rest = position + (count < 0 ? part.length : count);
    return Buffer.concat([
      bytes.subarray(0, Math.max(0, position - 1)),
      part,
      bytes.subarray(rest > 0 ? rest - 1 : rest),
    ]);
  }),

  is_valid_utf8: kernel('bytes -> boolean', isUtf8),
  make_valid_utf8: kernel('bytes -> string', (bytes: Uint8Array) => Buffer.from(bytes).toString()),
  validate_utf8: kernel(
    'bytes -> string',
    (bytes: Uint8Array) => validText(bytes) ?? refuse('The bytes are not UTF-8'),
  ),
  try_validate_utf8: kernel('bytes -> string', validText),
};
