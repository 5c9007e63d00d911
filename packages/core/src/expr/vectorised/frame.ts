// An expression is computed a window of rows at a time, in WebAssembly memory of a fixed size. Whatever its type, a row's
// value takes one slot of 8 bytes: a 64-bit integer (also for a boolean), a double, or the addresses where a text's bytes
// or a list's slots start and end. Each slot also has a state: present, null or deferred.
//
// A kernel need only be right where it answers. It defers any other row, such as one that fails or needs more than 64 bits,
// and that row is then computed by the functions' per-value definitions. So errors and rare cases have one source.
import type { Kernels } from '../../generated/kernels.js';
import { Workspace } from '../../wasm/workspace.js';
import type { Exact } from '../values/exact.js';

/** The address of some consecutive slots. Once a kernel has given them, they do not change. */
export type Slots = number;

/** Computes a function for all the rows of a frame. */
export type ColumnKernel = (frame: Frame, ...args: Slots[]) => Slots;

type KernelName = Extract<keyof Kernels, `expr${string}`>;
type Setting = number | bigint | boolean;

/** A null wins when states are combined by OR, as it does among a function's arguments. */
export const State = { present: 0, deferred: 1, null: 3 } as const;

export const SLOT_BYTES = 8;
/** Less than `MAX_RESULT_LENGTH`, so no kernel need check that limit. */
export const ROOM_BYTES = 8 << 20;
const KEPT_BYTES = 1 << 19;
/** Kernels take 16 states at a time. */
const ALIGNMENT = 16 * SLOT_BYTES;

/** Thrown when a window needs more memory than there is. A smaller one is tried. */
export const NO_ROOM = Symbol('no room');

let shared: Frame | undefined;

export class Frame {
  readonly kernels: Kernels;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly words: Uint32Array;
  readonly doubles: Float64Array;
  /** The rows of the window. */
  count = 0;
  readonly #start: number;
  readonly #states: number;
  #next = 0;
  #nextKept: number;

  private constructor() {
    const space = Workspace.own(ALIGNMENT + ROOM_BYTES + ROOM_BYTES / SLOT_BYTES + KEPT_BYTES);
    const { buffer } = space.bytes;
    this.kernels = space.kernels;
    this.bytes = space.bytes;
    this.view = new DataView(buffer);
    this.words = new Uint32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.#start = aligned(space.allocate(ALIGNMENT + ROOM_BYTES));
    this.#states = space.allocate(ROOM_BYTES / SLOT_BYTES) - this.#start / SLOT_BYTES;
    this.#nextKept = space.allocate(KEPT_BYTES);
    this.kernels.exprUseStates(this.#states);
  }

  /** The thread's one frame, emptied. */
  static open(count: number): Frame {
    shared ??= new Frame();
    shared.count = count;
    shared.#next = shared.#start;
    return shared;
  }

  get size(): number {
    return this.count * SLOT_BYTES;
  }

  get usedBytes(): number {
    return this.#next - this.#start;
  }

  allocate(byteLength: number): number {
    if (this.usedBytes + byteLength > ROOM_BYTES) throw NO_ROOM;
    const address = this.#next;
    this.#next = aligned(address + byteLength);
    return address;
  }

  copyIn({ buffer, byteOffset }: ArrayBufferView, start: number, end: number): number {
    const address = this.allocate(end - start);
    this.bytes.set(new Uint8Array(buffer, byteOffset + start, end - start), address);
    return address;
  }

  /** For the few tables that outlast a window. */
  keep(table: Uint8Array): number {
    this.bytes.set(table, this.#nextKept);
    this.#nextKept += table.length;
    return this.#nextKept - table.length;
  }

  /** New slots, which are all in one state and hold anything. */
  slots(count = this.count, state: number = State.present): Slots {
    const slots = this.allocate(count * SLOT_BYTES);
    this.bytes.fill(state, this.stateAddress(slots), this.stateAddress(slots) + count);
    return slots;
  }

  blank(state: number, count = this.count): Slots {
    const slots = this.slots(count, state);
    this.bytes.fill(0, slots, slots + count * SLOT_BYTES);
    return slots;
  }

  stateAddress(slot: Slots): number {
    return this.#states + (slot >> 3);
  }

  /** New slots, which are null or deferred where any of `args` is. */
  strictSlots(args: readonly Slots[]): Slots {
    const out = this.slots();
    for (const arg of args) if (arg !== 0) this.kernels.exprAddStates(out, this.size, arg);
    return out;
  }

  /** The same integer in every row. */
  exact(value: Exact): Slots {
    const big = BigInt(value);
    if (BigInt.asIntN(64, big) !== big) return this.blank(State.deferred);
    const out = this.slots();
    this.view.setBigInt64(out, big, true);
    return this.repeatFirst(out);
  }

  double(value: number): Slots {
    const out = this.slots();
    this.view.setFloat64(out, value, true);
    return this.repeatFirst(out);
  }

  repeatFirst(slots: Slots): Slots {
    this.kernels.exprRepeatFirst(slots, this.size);
    return slots;
  }

  /** Calls a kernel of assembly/expr. An argument of 0 is one that is left out. */
  run(name: KernelName, args: readonly Slots[], ...settings: Setting[]): Slots {
    const out = this.strictSlots(args);
    (this.kernels[name] as (...all: Setting[]) => void)(out, this.size, ...args, ...settings);
    return out;
  }

  /** Calls one that makes text or lists. */
  make(name: KernelName, args: readonly Slots[], ...settings: Setting[]): Slots {
    const out = this.strictSlots(args);
    const kernel = this.kernels[name] as (...all: Setting[]) => number;
    this.fill((to, limit) => kernel(out, this.size, to, limit, ...args, ...settings));
    return out;
  }

  /** Lends all the free room to `write`, which gives where it stopped, or 0. Gives where it began. */
  fill(write: (to: number, limit: number) => number): number {
    const end = write(this.#next, this.#start + ROOM_BYTES);
    if (end === 0) throw NO_ROOM;
    return this.allocate(end - this.#next);
  }
}

function aligned(address: number): number {
  return (address + ALIGNMENT - 1) & -ALIGNMENT;
}

export const UNCHANGED: ColumnKernel = (_, slots) => slots;

export function running(name: KernelName, ...settings: Setting[]): ColumnKernel {
  return (frame, ...args) => frame.run(name, args, ...settings);
}

export function making(name: KernelName, ...settings: Setting[]): ColumnKernel {
  return (frame, ...args) => frame.make(name, args, ...settings);
}

/** Hands the result of `first` to each of the others in turn. */
export function chain(first: ColumnKernel, ...others: readonly ColumnKernel[]): ColumnKernel {
  const changing = others.filter((kernel) => kernel !== UNCHANGED);
  if (changing.length === 0) return first;
  return (frame, ...args) => changing.reduce((slots, kernel) => kernel(frame, slots), first(frame, ...args));
}
