// Tests UTF-8 bytes against a pattern that RE2JS has compiled, with a deterministic automaton whose states are made as
// text reaches them. So a byte costs one look-up.
import type { RE2JS } from 're2js';

interface Instruction {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: ArrayLike<number>;
  matchRune(rune: number): boolean;
}

export interface Program {
  readonly inst: readonly Instruction[];
  readonly start: number;
}

/** RE2's numbers for its instructions, and for the conditions of one that takes no text. */
export const Op = {
  alt: 1,
  altMatch: 2,
  capture: 3,
  empty: 4,
  fail: 5,
  match: 6,
  nop: 7,
  rune: 8,
  one: 9,
  any: 10,
  notNewline: 11,
} as const;
const At = { lineStart: 1, lineEnd: 2, start: 4, end: 8, wordEdge: 16, noWordEdge: 32 } as const;

/** Stands for what is before the first character and after the last. */
export const NOTHING = -1;
export const Verdict = { no: 0, yes: 1, unknown: 2 } as const;

const NEWLINE = 10;
/** A state is the start of its row in the table: a column for each ASCII byte, and one for the end of the text. */
const ROW = 129;
const MOST_STATES = 1024;
/** Of instructions in states, and of steps on other characters than ASCII. */
const MOST_ENTRIES = 100_000;
/** In the table, 0 is a step not yet made, and a verdict is stored as its complement. */
const [NO, YES, UNKNOWN] = [~Verdict.no, ~Verdict.yes, ~Verdict.unknown];

export function programOf(regexp: RE2JS): Program | undefined {
  const program = regexp.re2().prog as unknown as Program;
  return program.inst.every(({ op }) => op >= Op.alt && op <= Op.notNewline) ? program : undefined;
}

export function takes(instruction: Instruction, rune: number): boolean {
  if (instruction.op === Op.any || instruction.op === Op.notNewline)
    return instruction.op === Op.any || rune !== NEWLINE;
  return instruction.op === Op.one ? instruction.runes[0] === rune : instruction.matchRune(rune);
}

function isWord(rune: number): boolean {
  return ((rune | 32) - 97) >>> 0 < 26 || (rune - 48) >>> 0 < 10 || rune === 95;
}

export function conditionsBetween(before: number, after: number): number {
  const starts = before === NOTHING ? At.start | At.lineStart : before === NEWLINE ? At.lineStart : 0;
  const ends = after === NOTHING ? At.end | At.lineEnd : after === NEWLINE ? At.lineEnd : 0;
  return starts | ends | (isWord(before) === isWord(after) ? At.noWordEdge : At.wordEdge);
}

/** The bytes of the character that starts with `first`. */
export function widthOf(first: number): number {
  return first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
}

export function runeAt(bytes: Uint8Array, at: number): number {
  const width = widthOf(bytes[at]);
  let rune = width === 1 ? bytes[at] : bytes[at] & (0x7f >> width);
  for (let next = 1; next < width; next++) rune = (rune << 6) | (bytes[at + next] & 63);
  return rune;
}

interface State {
  readonly waiting: readonly number[];
  /** A character of the same sort as the last one. */
  readonly before: number;
  readonly wideSteps: Map<number, number>;
}

export class Automaton {
  readonly #program: Program;
  readonly #states: State[] = [];
  readonly #known = new Map<string, number>();
  readonly #isAnchored: boolean;
  #table = new Int32Array(16 * ROW);
  #entries = 0;

  constructor(program: Program) {
    this.#program = program;
    this.#isAnchored = this.#reach([], ~At.start).length === 0;
    this.#stateOf([], NOTHING);
  }

  /** Unknown once the automaton has grown to its limit. */
  test(bytes: Uint8Array, start: number, end: number): number {
    let table = this.#table;
    let state = ROW;
    for (let at = start; at < end; ) {
      const byte = bytes[at];
      const next = byte < 0x80 ? table[state + byte] : 0;
      if (next > 0) {
        state = next;
        at++;
        continue;
      }
      state = next || this.#step(state, runeAt(bytes, at));
      if (state < 0) return ~state;
      table = this.#table;
      at += widthOf(byte);
    }
    return ~(table[state + ROW - 1] || this.#step(state, NOTHING));
  }

  #step(state: number, rune: number): number {
    const { waiting, before, wideSteps } = this.#states[state / ROW - 1];
    const known = wideSteps.get(rune);
    if (known !== undefined) return known;
    if (this.#entries > MOST_ENTRIES) return UNKNOWN;
    const ready = this.#reach(waiting, conditionsBetween(before, rune));
    const next = ready.some(({ op }) => op === Op.match) ? YES : rune === NOTHING ? NO : this.#after(ready, rune);
    if (rune < 0x80) this.#table[state + (rune === NOTHING ? ROW - 1 : rune)] = next;
    else {
      wideSteps.set(rune, next);
      this.#entries++;
    }
    return next;
  }

  #after(ready: readonly Instruction[], rune: number): number {
    const waiting = new Set(ready.filter((instruction) => takes(instruction, rune)).map(({ out }) => out));
    if (waiting.size === 0 && this.#isAnchored) return NO;
    const sort = rune === NEWLINE ? NEWLINE : (isWord(rune) ? 'a' : ' ').charCodeAt(0);
    return this.#stateOf(
      [...waiting].sort((a, b) => a - b),
      sort,
    );
  }

  #stateOf(waiting: number[], before: number): number {
    const key = `${before} ${waiting}`;
    const known = this.#known.get(key);
    if (known !== undefined) return known;
    if (this.#states.length === MOST_STATES) return UNKNOWN;
    const state = ROW * this.#states.push({ waiting, before, wideSteps: new Map() });
    if (state + ROW > this.#table.length) {
      const smaller = this.#table;
      this.#table = new Int32Array(2 * smaller.length);
      this.#table.set(smaller);
    }
    this.#entries += waiting.length;
    this.#known.set(key, state);
    return state;
  }

  /** The instructions that take a character or match, from those that wait and from the start, since a match may begin anywhere. */
  #reach(waiting: readonly number[], conditions: number): Instruction[] {
    const reached = new Set([this.#program.start, ...waiting]);
    const ready: Instruction[] = [];
    for (const at of reached) {
      const instruction = this.#program.inst[at];
      const { op, out, arg } = instruction;
      if (op >= Op.rune || op === Op.match) ready.push(instruction);
      else if (op <= Op.altMatch) reached.add(out).add(arg);
      else if (op !== Op.fail && (op !== Op.empty || (arg & ~conditions) === 0)) reached.add(out);
    }
    return ready;
  }
}
