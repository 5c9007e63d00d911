import { conditionsBetween, NOTHING, Op, type Program, runeAt, takes, widthOf } from './regexp-automaton.js';

/** Of pairs of a branch and a place in the text. */
const MOST_PAIRS = 1 << 18;
const ASCII = 128;

/**
 * Finds the leftmost match and its groups by trying each branch in turn. It tries none twice at one place, so its time is
 * linear in the text.
 */
export class GroupFinder {
  /** Where each group starts and ends, or -1. The whole match is group 0. */
  readonly places: Int32Array;
  readonly #program: Program;
  /** For each instruction: its `op`, `out` and `arg`, and its number among the branches. */
  readonly #code: Int32Array;
  /** For each instruction, and last for the start of a match, 1 at each ASCII byte that it may take. */
  readonly #ascii: Uint8Array;
  readonly #branches: number = 0;
  readonly #stack: number[] = [];
  #tried = new Uint32Array(0);
  #search = 0;

  constructor(program: Program, groups: number) {
    const { inst } = program;
    this.#program = program;
    this.places = new Int32Array(2 * (groups + 1));
    this.#code = new Int32Array(4 * inst.length);
    this.#ascii = new Uint8Array(ASCII * (inst.length + 1));
    for (const [at, instruction] of inst.entries()) {
      const { op, out, arg } = instruction;
      this.#code.set([op, out, arg, op <= Op.altMatch ? this.#branches++ : 0], 4 * at);
      for (let byte = 0; op >= Op.rune && byte < ASCII; byte++)
        this.#ascii[at * ASCII + byte] = +takes(instruction, byte);
    }
    const first = new Set([program.start]);
    for (const at of first) {
      const { op, out, arg } = inst[at];
      for (let byte = 0; byte < ASCII; byte++) {
        this.#ascii[inst.length * ASCII + byte] |= +(op === Op.match) | this.#ascii[at * ASCII + byte];
      }
      if (op <= Op.altMatch) first.add(out).add(arg);
      else if (op === Op.capture || op === Op.empty || op === Op.nop) first.add(out);
    }
  }

  canSearch(length: number): boolean {
    return (length + 1) * this.#branches <= MOST_PAIRS;
  }

  /** In the text from `start` to `end`, at `from` or later. */
  find(bytes: Uint8Array, start: number, end: number, from: number): boolean {
    const pairs = (end - start + 1) * this.#branches;
    if (this.#tried.length < pairs || this.#search === 2 ** 30)
      [this.#tried, this.#search] = [new Uint32Array(2 * pairs), 0];
    this.#search++;
    const [ascii, starts] = [this.#ascii, this.#program.inst.length * ASCII];
    for (let group = 0; group < this.places.length; group++) this.places[group] = -1;
    for (let at = from; at <= end; at += widthOf(bytes[at])) {
      if (at < end && bytes[at] < ASCII && ascii[starts + bytes[at]] === 0) continue;
      if (this.#matchAt(bytes, start, end, at)) return true;
    }
    return false;
  }

  #matchAt(bytes: Uint8Array, start: number, end: number, first: number): boolean {
    const { places } = this;
    const code = this.#code;
    const stack = this.#stack;
    let depth = 0;
    let next = this.#program.start;
    let at = first;
    for (;;) {
      const op = code[4 * next];
      const arg = code[4 * next + 2];
      let goesOn = op !== Op.fail;
      if (op >= Op.rune) {
        const byte = bytes[at];
        goesOn =
          at < end &&
          (byte < ASCII ? this.#ascii[next * ASCII + byte] === 1 : takes(this.#program.inst[next], runeAt(bytes, at)));
        at += widthOf(byte);
      } else if (op <= Op.altMatch) {
        const pair = (at - start) * this.#branches + code[4 * next + 3];
        goesOn = this.#tried[pair] !== this.#search;
        this.#tried[pair] = this.#search;
        if (goesOn) {
          stack[depth++] = at;
          stack[depth++] = arg;
        }
      } else if (op === Op.capture && arg < places.length) {
        // To be put back if this way fails.
        stack[depth++] = places[arg];
        stack[depth++] = ~arg;
        places[arg] = at;
      } else if (op === Op.empty) {
        goesOn = (arg & ~conditionsBetween(at > start ? bytes[at - 1] : NOTHING, at < end ? bytes[at] : NOTHING)) === 0;
      } else if (op === Op.match) {
        places[0] = first;
        places[1] = at;
        return true;
      }
      if (goesOn) {
        next = code[4 * next + 1];
        continue;
      }
      for (; depth > 0 && stack[depth - 1] < 0; depth -= 2) places[~stack[depth - 1]] = stack[depth - 2];
      if (depth === 0) return false;
      next = stack[--depth];
      at = stack[--depth];
    }
  }
}
