// Bytes and text with the web's own routines. Each gives what Node's does.
import type { TextBytes } from './bytes.js';

type TextEncoding = 'utf8' | 'latin1' | 'hex' | 'base64';

/** Below this, a loop over ASCII is quicker than a call of the encoder or the decoder. */
const SHORT_TEXT = 24;
/** As many arguments as every engine lets one call have. */
const CHARACTERS_IN_CALL = 8192;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const strictDecoder = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });

class WebTextBytes<Memory extends ArrayBufferLike> extends Uint8Array<Memory> implements TextBytes<Memory> {
  override toString(encoding: TextEncoding = 'utf8', start = 0, end: number = this.length): string {
    const stop = Math.min(end, this.length);
    if (stop <= start) return '';
    const short = encoding === 'utf8' && stop - start <= SHORT_TEXT ? shortAscii(this, start, stop) : undefined;
    return short ?? decodeText(new Uint8Array(this.buffer, this.byteOffset + start, stop - start), encoding);
  }

  write(text: string, at: number, room: number, encoding: TextEncoding = 'utf8'): number {
    const most = Math.min(room, this.length - at);
    if (encoding !== 'utf8') {
      const bytes = encodeText(text, encoding).subarray(0, most);
      this.set(bytes, at);
      return bytes.length;
    }
    if (text.length <= Math.min(most, SHORT_TEXT)) {
      let done = 0;
      for (; done < text.length && text.charCodeAt(done) < 0x80; done++) this[at + done] = text.charCodeAt(done);
      if (done === text.length) return done;
    }
    return encoder.encodeInto(text, new Uint8Array(this.buffer, this.byteOffset + at, most)).written;
  }

  override indexOf(needle: number | Uint8Array, from = 0): number {
    if (typeof needle === 'number') return super.indexOf(needle, from);
    if (needle.length === 0) return Math.min(from, this.length);
    const last = this.length - needle.length;
    for (let at = super.indexOf(needle[0], from); at >= 0 && at <= last; at = super.indexOf(needle[0], at + 1)) {
      let same = 1;
      while (same < needle.length && this[at + same] === needle[same]) same++;
      if (same === needle.length) return at;
    }
    return -1;
  }
}

export function textBytesOf<Memory extends ArrayBufferLike>(bytes: Uint8Array<Memory>): TextBytes<Memory> {
  return new WebTextBytes(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function encodeText(text: string, encoding: TextEncoding = 'utf8'): TextBytes<ArrayBuffer> {
  if (encoding === 'utf8') return textBytesOf(encoder.encode(text));
  if (encoding === 'hex') {
    const pairs = /^(?:[\da-f]{2})*/i.exec(text)?.[0].match(/../g) ?? [];
    return textBytesOf(Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16)));
  }
  const characters = encoding === 'base64' ? atob(strictBase64(text)) : text;
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return textBytesOf(bytes);
}

export function decodeText(bytes: Uint8Array, encoding: TextEncoding = 'utf8'): string {
  if (encoding === 'utf8') return decoder.decode(bytes);
  if (encoding === 'hex') return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  // Not the decoder's `latin1`, which is Windows-1252.
  let text = '';
  for (let at = 0; at < bytes.length; at += CHARACTERS_IN_CALL)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHARACTERS_IN_CALL));
  return encoding === 'base64' ? btoa(text) : text;
}

export function utf8Length(text: string): number {
  let length = text.length;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit < 0x80) continue;
    length += unit < 0x800 ? 1 : 2;
    if ((unit & 0xfc00) === 0xd800 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00) at++;
  }
  return length;
}

export function isAscii(bytes: Uint8Array): boolean {
  let bits = 0;
  for (let at = 0; at < bytes.length; at++) bits |= bytes[at];
  return bits < 0x80;
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    strictDecoder.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return a[at] < b[at] ? -1 : 1;
  return Math.sign(a.length - b.length);
}

export function allocateUnzeroed(size: number): ArrayBuffer {
  return new ArrayBuffer(size);
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => {
    joined.set(part, at);
    return at + part.length;
  }, 0);
  return joined;
}

function shortAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  let text = '';
  for (let at = start; at < end; at++) {
    if (bytes[at] >= 0x80) return undefined;
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

/** Node takes both alphabets, skips what is in neither, and stops at the padding. `atob` would throw. */
function strictBase64(text: string): string {
  const digits = text
    .split('=', 1)[0]
    .replaceAll('-', '+')
    .replaceAll('_', '/')
    .replace(/[^A-Za-z\d+/]/g, '');
  return digits.length % 4 === 1 ? digits.slice(0, -1) : digits;
}
