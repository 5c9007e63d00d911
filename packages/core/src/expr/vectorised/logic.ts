import { type ColumnKernel, type Frame, type Slots, State } from './frame.js';

/** IS NULL, IS TRUE or IS FALSE. */
export function isValue(frame: Frame, operand: Slots, value: boolean | null): Slots {
  return frame.run('exprIs', [], operand, value === null ? -1 : +value);
}

/** `then` where the condition is true. Only the chosen one's state counts. */
export function choice(frame: Frame, conditions: Slots, then: Slots, otherwise: Slots): Slots {
  return frame.run('exprChoose', [], conditions, then, otherwise);
}

export function nullWhere(frame: Frame, conditions: Slots, otherwise: Slots): Slots {
  return choice(frame, conditions, frame.blank(State.null), otherwise);
}

/** The conditions, then a result for each, then the one for when none holds. */
export const CASE: ColumnKernel = (frame, ...args) => {
  const count = args.length >> 1;
  return args
    .slice(0, count)
    .reduceRight((rest, when, at) => choice(frame, when, args[count + at], rest), args[2 * count]);
};

export const COALESCE: ColumnKernel = (frame, ...args) =>
  args.reduceRight((rest, first) => choice(frame, isValue(frame, first, null), rest, first));

/** For a function that sees nulls but fails when any argument does. `kernel` must give slots of its own. */
export function deferringWithAny(kernel: ColumnKernel): ColumnKernel {
  return (frame, ...args) => {
    const out = kernel(frame, ...args);
    for (const arg of args) frame.kernels.exprKeepDeferred(out, frame.size, arg);
    return out;
  };
}

/** Makes new slots null or deferred where any of `args` is. */
export function strictIn(frame: Frame, fresh: Slots, ...args: Slots[]): Slots {
  for (const arg of args) frame.kernels.exprAddStates(fresh, frame.size, arg);
  return fresh;
}
