import { isUtf8 } from 'node:buffer';
import { invalidInput } from '@pennon/core/adapter';
import { type InputFile, refusal } from '../input-file.js';
import { Declined } from '../kernels/declined.js';
import { bufferOf, type Content, headOf } from '../source.js';
import { countLineEnds, unicodeEncodingOf, wholeUtf8Length } from './unicode.js';

export interface Text {
  /** Gives a file's text from its start, anew for each call. No chunk ends between a CR and its LF. */
  (): AsyncIterable<string>;
  /** The same as UTF-8, which may start with a byte order mark, and has not been checked. */
  readonly bytes: Content;
  /** Whether those are the bytes of the source. */
  readonly isStoredAsIs: boolean;
}

/** Small enough that all that is parsed from a chunk dies young. */
const CHUNK_BYTES = 1 << 16;

class NotUtf8 extends Error {}

/** Runs `inspect` over the file's text. If the file proves not to be UTF-8, runs it again in the file's code page. */
export async function withText<T>(file: InputFile, inspect: (text: Text) => Promise<T>): Promise<T> {
  const found = unicodeEncodingOf(await headOf(file.content, 4096));
  const declared = file.options.encoding ?? found;
  try {
    return await inspect(textOf(file, declared ?? 'utf-8'));
  } catch (error) {
    if (!(error instanceof NotUtf8)) throw error;
    const { guessCodePage } = await import('./code-page.js');
    return inspect(textOf(file, await guessCodePage(file, declared !== undefined)));
  }
}

function textOf(file: InputFile, encoding: string): Text {
  const isPlain = /^utf-?8$/i.test(encoding);
  const text = async function* (): AsyncGenerator<string> {
    let held = '';
    let first = true;
    for await (const chunk of isPlain ? decodeUtf8(file) : decodeOther(file, encoding)) {
      const text: string = first && chunk.startsWith('\uFEFF') ? chunk.slice(1) : held + chunk;
      first &&= chunk === '';
      held = text.endsWith('\r') ? '\r' : '';
      yield held ? text.slice(0, -1) : text;
    }
    if (held) yield held;
  };
  return isPlain ? Object.assign(text, { bytes: file.content, isStoredAsIs: !file.isCompressed }) : textFrom(text);
}

/** Text that is not stored as it is given. */
export function textFrom(text: () => AsyncIterable<string>): Text {
  return Object.assign(text, { bytes: () => encodeUtf8(text()), isStoredAsIs: false });
}

async function* encodeUtf8(text: AsyncIterable<string>): AsyncGenerator<Uint8Array> {
  yield Buffer.from('\uFEFF');
  let held = '';
  for await (const chunk of text) {
    const joined: string = held + chunk;
    held = /[\uD800-\uDBFF]/.test(joined.slice(-1)) ? joined.slice(-1) : '';
    const whole = held ? joined.slice(0, -1) : joined;
    if (/\p{Surrogate}/u.test(whole)) throw new Declined();
    yield Buffer.from(whole);
  }
  if (held) throw new Declined();
}

async function* smallChunksOf(file: InputFile): AsyncGenerator<Buffer> {
  for await (const chunk of file.content()) {
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES) yield bufferOf(chunk.subarray(at, at + CHUNK_BYTES));
  }
}

/** Chunks that cut no UTF-8 character in two, except at the very end of a truncated file. */
export async function* utf8ChunksOf(file: InputFile): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of smallChunksOf(file)) {
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    const whole = wholeUtf8Length(bytes);
    rest = bytes.subarray(whole);
    yield bytes.subarray(0, whole);
  }
  if (rest.length > 0) yield rest;
}

async function* decodeUtf8(file: InputFile): AsyncGenerator<string> {
  for await (const bytes of utf8ChunksOf(file)) {
    if (!isUtf8(bytes)) throw new NotUtf8();
    yield bytes.toString();
  }
}

/** Node's own decoders depend on how it was built, and some releases read windows-1252 as Latin-1. */
async function* decodeOther(file: InputFile, encoding: string): AsyncGenerator<string> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw invalidInput(`Unknown encoding '${file.options.encoding}'. Try a name such as windows-1252 or shift_jis`);
  }
  const decoder = iconv.getDecoder(encoding);
  const unicode = /^(?:utf|ucs)/i.test(encoding);
  let line = 1;
  let size = 0;
  const checked = (text: string): string => {
    const fault = unicode ? -1 : text.indexOf('\uFFFD');
    line += countLineEnds(text, fault === -1 ? text.length : fault) - Number(fault === -1 && text.endsWith('\r'));
    if (fault === -1) return text;
    throw refusal(file, { line }, `the text is not valid ${encoding}. Name its encoding with --encoding`);
  };
  for await (const bytes of smallChunksOf(file)) {
    size += bytes.length;
    yield checked(decoder.write(bytes));
  }
  if (/16|32/.test(encoding) && unicode && size % 2 === 1) {
    throw refusal(file, { line }, `the file is truncated: it ends in the middle of a ${encoding} character`);
  }
  yield checked(decoder.end() ?? '');
}
