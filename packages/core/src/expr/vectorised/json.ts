// Slots of the type JSONB hold items, as assembly/expr/json.ts describes.
import type { JsonStep } from '../values/json-path.js';
import { TEXT } from '../values/types.js';
import { NOT } from './compare.js';
import { type ColumnKernel, chain, making, running, UNCHANGED } from './frame.js';
import { loadConstant } from './load.js';
import { choice, isValue, strictIn } from './logic.js';

/** What a function makes of the item at its path, which is null where there is none. */
export const OF_ITEM = {
  integer: running('exprJsonScalar', 0),
  float: running('exprJsonScalar', 1),
  boolean: running('exprJsonScalar', 2),
  string: making('exprJsonText', true),
  json: making('exprJsonText', false),
  length: running('exprJsonLength'),
} as const;

/** `key` is given where it is constant. */
export function findingChild(key: string | undefined): ColumnKernel {
  if (key === undefined || !/^\d{1,9}$/.test(key)) return running('exprJsonMember', true);
  return (frame, items, keys) => {
    const isOther = isValue(frame, frame.run('exprJsonLength', [items]), null);
    const member = frame.run('exprJsonMember', [items, keys], false);
    return choice(frame, isOther, member, frame.run('exprJsonElement', [items], Number(key), false));
  };
}

/** For a path that selects one item at most. */
export function following(steps: readonly JsonStep[]): ColumnKernel | undefined {
  const kernels = steps.map(stepping);
  return kernels.every((kernel) => kernel !== undefined) ? chain(UNCHANGED, ...kernels) : undefined;
}

function stepping(step: JsonStep): ColumnKernel | undefined {
  if (step.kind === 'member') {
    return (frame, items) => frame.run('exprJsonMember', [items, loadConstant(frame, TEXT, step.name)], false);
  }
  if (step.kind !== 'ranges' || step.ranges.length > 1) return undefined;
  const [[first, last]] = step.ranges;
  return first === last ? running('exprJsonElement', first.offset, first.fromLast) : undefined;
}

export function existing(follow: ColumnKernel): ColumnKernel {
  return (frame, roots) => strictIn(frame, NOT(frame, isValue(frame, follow(frame, roots), null)), roots);
}

export function havingElement(follow: ColumnKernel): ColumnKernel {
  return (frame, roots, _, values) => {
    const found = frame.make('exprJsonContains', [follow(frame, roots), values]);
    return strictIn(frame, isValue(frame, found, true), roots, values);
  };
}
