import { Binary } from 'apache-arrow';
import { bytesOf } from '../../arrow/data.js';
import type { LikePattern } from '../values/like-pattern.js';
import { listOf, TEXT } from '../values/types.js';
import { type ColumnKernel, chain, type Frame, making, running, type Slots } from './frame.js';
import { listsOf, loadConstant } from './load.js';
import { strictIn } from './logic.js';

// As in assembly/expr.
const NEEDS_TABLE = 1;
const DROPPED = 0xff;
const ANY_TEXT = Uint8Array.of(0xfe);

const BINARY = new Binary();
const BINARIES = listOf(BINARY);
const IS_ASCII = /^\p{ASCII}*$/u;

/** Gives `kernel` a last argument where the call has fewer than `count`. */
export function withLast(count: number, text: string, kernel: ColumnKernel): ColumnKernel {
  return (frame, ...args) => kernel(frame, ...args, ...(args.length < count ? [loadConstant(frame, TEXT, text)] : []));
}

/** Passes over nulls. */
export const CONCAT: ColumnKernel = (frame, ...parts) => joinWith(frame, loadConstant(frame, TEXT, ''), ...parts);

export const STRICT_CONCAT: ColumnKernel = (frame, ...parts) => strictIn(frame, CONCAT(frame, ...parts), ...parts);

export function joinWith(frame: Frame, separators: Slots, ...parts: Slots[]): Slots {
  return frame.make('exprJoin', [listsOf(frame, parts), separators]);
}

export const INITCAP: ColumnKernel = chain(running('exprIfAscii'), making('exprInitcap'));

/** Call it once for each `convert`, since its table is kept. That is made when text first needs it. */
export function changingCase(firstLetter: 'A' | 'a', convert: (text: string) => string): ColumnKernel {
  let table = 0;
  return (frame, texts) => {
    const out = frame.strictSlots([texts]);
    const change = (to: number, limit: number): number =>
      frame.kernels.exprChangeCase(out, frame.size, to, limit, texts, firstLetter.charCodeAt(0), table);
    frame.fill((to, limit) => {
      const end = change(to, limit);
      if (end !== NEEDS_TABLE) return end;
      table = frame.keep(bytesOf(caseTableOf(convert)));
      return change(to, limit);
    });
    return out;
  };
}

function caseTableOf(convert: (text: string) => string): Uint16Array {
  const table = new Uint16Array(0x10000);
  for (let code = 0; code < table.length; code++) table[code] = code;
  for (let first = 128; first < table.length; first += 128) {
    const block = String.fromCharCode(...table.subarray(first, first + 128));
    if (block.toLowerCase() === block && block.toUpperCase() === block) continue;
    for (let at = 0; at < 128; at++) {
      const alone = convert(block[at]);
      // A final sigma is not the usual one.
      const isPlain = alone.length === 1 && convert(`a${block[at]}`)[1] === alone;
      table[first + at] = isPlain ? alone.charCodeAt(0) : 0;
    }
  }
  return table;
}

export function translating(from: string, to: string): ColumnKernel | undefined {
  if (from.length > 128 || !IS_ASCII.test(from + to.slice(0, 128))) return undefined;
  const table = Uint8Array.from({ length: 256 }, (_, byte) => {
    const at = from.indexOf(String.fromCharCode(byte));
    return at < 0 ? byte : at < to.length ? to.charCodeAt(at) : DROPPED;
  });
  return (frame, texts) => frame.make('exprTranslate', [texts], frame.copyIn(table, 0, table.length));
}

export function containing(part: Uint8Array): ColumnKernel {
  return (frame, texts) => frame.run('exprContains', [texts, loadConstant(frame, BINARY, part)]);
}

export function matchingLike(pattern: LikePattern): ColumnKernel {
  // The -1 that stands for `_` becomes the byte that does in the kernel.
  const segments = pattern.map((segment) => new Uint8Array(segment));
  const shape = pattern.map((segment) => (segment.length === 0 ? '' : segment.includes(-1) ? '_' : 'x')).join('%');
  if (shape === '%x%') return containing(segments[1]);
  if (shape === 'x%' || shape === '%x') {
    const part = segments[shape === 'x%' ? 0 : 1];
    return (frame, texts) => frame.run('exprHasEdge', [texts, loadConstant(frame, BINARY, part)], shape === '%x');
  }
  return (frame, texts) => frame.run('exprLike', [texts, loadConstant(frame, BINARIES, segments)]);
}

/** For a pattern that differs from row to row. `prepare` must leave the escape character as it is. */
export function matchingLikeEach(escapeCharacter: string, prepare: ColumnKernel): ColumnKernel | undefined {
  if (!IS_ASCII.test(escapeCharacter) || /[a-z]/i.test(escapeCharacter)) return undefined;
  const mark = chain(prepare, making('exprMarkWildcards', escapeCharacter.codePointAt(0) ?? -1));
  return (frame, texts, patterns) => {
    const segments = frame.make('exprSplit', [mark(frame, patterns), loadConstant(frame, BINARY, ANY_TEXT)]);
    return frame.run('exprLike', [texts, segments]);
  };
}
