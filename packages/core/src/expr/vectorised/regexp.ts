// For constant patterns. Rows that lack a literal which every match has are passed over by a SIMD search.
import type { RE2JS } from 're2js';
import { encodeText } from '../../platform/bytes.js';
import { Failure } from '../values/value.js';
import { type ColumnKernel, type Frame, type Slots, State } from './frame.js';
import { strictIn } from './logic.js';
import { Automaton, Op, type Program, programOf, Verdict, widthOf } from './regexp-automaton.js';
import { GroupFinder } from './regexp-groups.js';
import { containing } from './text.js';

/** A pattern may take long to compile, so that waits until rows come. */
type Compile = () => RE2JS | Failure;

/** Of a program whose literals are looked for, and of one whose groups are. */
const [FEW_INSTRUCTIONS, MOST_INSTRUCTIONS] = [200, 2000];

interface Prepared {
  readonly groups: number;
  readonly program: Program;
  /** False in the rows that cannot match. */
  readonly mayMatch: ColumnKernel;
}

/** Every row is deferred where the pattern is not valid, or `build` gives nothing. */
function prepared(compile: Compile, build: (pattern: Prepared) => ColumnKernel | undefined): ColumnKernel {
  const prepare = (): ColumnKernel | undefined => {
    const regexp = compile();
    const program = regexp instanceof Failure ? undefined : programOf(regexp);
    if (regexp instanceof Failure || program === undefined) return undefined;
    return build({
      program,
      groups: regexp.groupCount(),
      mayMatch: containing(encodeText(requiredLiteralOf(program))),
    });
  };
  let kernel: ColumnKernel | undefined;
  return (frame, texts) => {
    kernel ??= prepare() ?? ((own, given) => strictIn(own, own.blank(State.deferred), given));
    return kernel(frame, texts);
  };
}

/** The longest run of plain characters that no way from the start to the match avoids. */
function requiredLiteralOf({ inst, start }: Program): string {
  const isAvoidable = (avoided: number): boolean => {
    const reached = new Set([start]);
    for (const at of reached) {
      if (at === avoided || inst[at].op === Op.fail) continue;
      if (inst[at].op === Op.match) return true;
      reached.add(inst[at].out);
      if (inst[at].op <= Op.altMatch) reached.add(inst[at].arg);
    }
    return false;
  };
  let longest = '';
  for (let first = 0; first < inst.length && inst.length <= FEW_INSTRUCTIONS; first++) {
    let literal = '';
    for (let at = first; inst[at].op === Op.one; at = inst[at].out) literal += String.fromCodePoint(inst[at].runes[0]);
    if (literal.length > longest.length && !/\p{Surrogate}/u.test(literal) && !isAvoidable(first)) longest = literal;
  }
  return longest;
}

export function matchingRegexp(compile: Compile): ColumnKernel {
  return prepared(compile, ({ program, mayMatch }) => {
    const automaton = new Automaton(program);
    return (frame, texts) => settle(frame, automaton, texts, mayMatch(frame, texts));
  });
}

function settle(frame: Frame, automaton: Automaton, texts: Slots, out: Slots): Slots {
  const { bytes, words, count } = frame;
  const [spans, answers, states] = [texts >> 2, out >> 2, frame.stateAddress(out)];
  for (let row = 0; row < count; row++) {
    if (words[answers + 2 * row] === 0 || bytes[states + row] !== State.present) continue;
    const verdict = automaton.test(bytes, words[spans + 2 * row], words[spans + 2 * row + 1]);
    if (verdict === Verdict.unknown) bytes[states + row] = State.deferred;
    else words[answers + 2 * row] = verdict;
  }
  return out;
}

/** Sets the span at `out`, an index of `words`, for a text that may match. */
type Rewrite = (finder: GroupFinder, start: number, end: number, out: number) => void;

/** Changes the slots of `mayMatch` into text. Where nothing can match, that is the text itself or, without `keeps`, none of it. */
function eachCandidate(
  frame: Frame,
  finder: GroupFinder,
  texts: Slots,
  out: Slots,
  keeps: boolean,
  rewrite: Rewrite,
): void {
  const { bytes, words, count } = frame;
  const states = frame.stateAddress(out);
  for (let row = 0; row < count; row++) {
    const start = words[(texts >> 2) + 2 * row];
    const end = words[(texts >> 2) + 2 * row + 1];
    const own = (out >> 2) + 2 * row;
    const mayMatch = words[own] === 1 && bytes[states + row] === State.present;
    words[own] = start;
    words[own + 1] = keeps ? end : start;
    if (!mayMatch) continue;
    if (finder.canSearch(end - start)) rewrite(finder, start, end, own);
    else bytes[states + row] = State.deferred;
  }
}

export function extractingGroup(compile: Compile, group: number): ColumnKernel {
  return prepared(compile, ({ program, groups, mayMatch }) => {
    if (group < 0 || group > groups || program.inst.length > MOST_INSTRUCTIONS) return undefined;
    const finder = new GroupFinder(program, groups);
    return (frame, texts) => {
      const [{ bytes, words }, out] = [frame, mayMatch(frame, texts)];
      eachCandidate(frame, finder, texts, out, false, ({ places }, start, end, own) => {
        if (!finder.find(bytes, start, end, start) || places[2 * group] < 0) return;
        words[own] = places[2 * group];
        words[own + 1] = places[2 * group + 1];
      });
      return out;
    };
  });
}

/** `replacement` is texts and the numbers of groups. */
export function replacingMatches(
  compile: Compile,
  replacement: readonly (string | number)[],
  all: boolean,
): ColumnKernel {
  return prepared(compile, ({ program, groups, mayMatch }) => {
    if (program.inst.length > MOST_INSTRUCTIONS) return undefined;
    const finder = new GroupFinder(program, groups);
    const kept = replacement.filter((part) => part !== '' && (typeof part === 'string' || part <= groups));
    const parts = kept.map((part) => (typeof part === 'string' ? encodeText(part) : part));
    return (frame, texts) => {
      const [{ bytes, words }, out] = [frame, mayMatch(frame, texts)];
      frame.fill((room, limit) => {
        let to = room;
        const append = (from: Uint8Array, start: number, end: number): void => {
          if (to + end - start > limit) to = limit + 1;
          else if (end - start > 64) to += copyLong(bytes, to, from, start, end);
          else for (let at = start; at < end; at++) bytes[to++] = from[at];
        };
        eachCandidate(frame, finder, texts, out, true, ({ places }, start, end, own) => {
          words[own] = to;
          let copied = start;
          for (let from = start; to <= limit && finder.find(bytes, start, end, from); ) {
            from = places[1] + (places[0] === places[1] ? widthOf(bytes[places[1]]) : 0);
            // As in Lance, an empty match right after another match does not count.
            if (copied > start && places[1] === copied) continue;
            append(bytes, copied, places[0]);
            for (const part of parts) {
              if (typeof part === 'number') append(bytes, places[2 * part], places[2 * part + 1]);
              else append(part, 0, part.length);
            }
            copied = places[1];
            if (!all) break;
          }
          append(bytes, copied, end);
          words[own + 1] = to;
        });
        return to > limit ? 0 : to;
      });
      return out;
    };
  });
}

function copyLong(target: Uint8Array, to: number, source: Uint8Array, start: number, end: number): number {
  target.set(source.subarray(start, end), to);
  return end - start;
}
