import { countLiveRows, type Fragment, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Yielder } from '../exec/yielding.js';
import type { Bound } from '../expr/bound.js';
import { type OpenIndex, titleOf } from '../indices/open-index.js';
import type { Candidates, ScanPlan } from '../read/scan-batches.js';
import { lookupsIn, planFilter, type Step } from './filter-plan.js';
import { lookUpInto } from './look-up.js';
import { offsetsOf, RowMask } from './row-mask.js';

interface Found {
  readonly words: Int32Array | undefined;
  readonly exact: boolean;
}

/** By fragment id. One that is not among them has to be scanned. */
type Narrowing = ReadonlyMap<number, Found>;

/** Gives `undefined` for a fragment that the indices say nothing of. */
export async function narrow(
  files: TableFiles,
  { snapshot, signal }: ScanPlan,
  tree: Bound,
): Promise<(fragment: Fragment) => Candidates | undefined> {
  const { step } = await planFilter(files, snapshot, tree);
  const narrowing = await run(files, step, snapshot, files.work.yielder(signal));
  return ({ id }) => {
    const found = narrowing.get(id);
    return found && { offsets: offsetsOf(found.words), exact: found.exact };
  };
}

async function run(
  files: TableFiles,
  step: Step | undefined,
  snapshot: Snapshot,
  yielder: Yielder,
): Promise<Narrowing> {
  if (step === undefined) return new Map();
  if (step.kind !== 'lookup') {
    const parts = await Promise.all(step.steps.map((part) => run(files, part, snapshot, yielder)));
    return combine(parts, step.kind === 'all');
  }
  const mask = new RowMask(snapshot.fragments);
  for (const part of step.parts) await lookUpInto(mask, files, snapshot, part, yielder);
  return new Map(
    step.parts.flatMap(({ segment, lookup: { exact } }) =>
      segment.fragments.map((at) => [snapshot.fragments[at].id, { words: mask.wordsOf(at), exact }]),
    ),
  );
}

/** It uses up the parts. */
function combine(parts: readonly Narrowing[], needsAll: boolean): Narrowing {
  const combined = new Map<number, Found>();
  for (const id of new Set(parts.flatMap((part) => [...part.keys()]))) {
    const known = parts.flatMap((part) => part.get(id) ?? []);
    if (known.length < parts.length && !needsAll) continue;
    const words = known.map((found) => found.words).reduce(needsAll ? intersect : unite);
    combined.set(id, { words, exact: known.length === parts.length && known.every(({ exact }) => exact) });
  }
  return combined;
}

function intersect(a: Int32Array | undefined, b: Int32Array | undefined): Int32Array | undefined {
  if (a === undefined || b === undefined) return undefined;
  for (let at = 0; at < a.length; at++) a[at] &= b[at];
  return a;
}

function unite(a: Int32Array | undefined, b: Int32Array | undefined): Int32Array | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  for (let at = 0; at < a.length; at++) a[at] |= b[at];
  return a;
}

/** Says what a scan does with each index on its filter's columns, and what it reads in full. */
export async function explainScan(
  files: TableFiles,
  { snapshot, fragments, filter, useIndex }: ScanPlan,
): Promise<string[]> {
  if (filter === undefined || useIndex === false) return [`Scan ${sizeOf(fragments)}`];
  const { step, indices } = await planFilter(files, snapshot, filter.predicate.tree);
  const indexOf = new Map(snapshot.fragments.map((fragment, at) => [fragment, at]));
  const answered = answeredBy(step);
  const scanned = fragments.filter((fragment) => !answered.has(indexOf.get(fragment) ?? -1));
  const inexact = new Set(lookupsIn(step).flatMap(({ segment, lookup }) => (lookup.exact ? [] : [segment])));
  const checks = ({ segments }: OpenIndex): string =>
    segments.some((segment) => inexact.has(segment)) ? ', and check its rows again' : '';
  return [
    ...Array.from(indices, ([index, whyNot]) =>
      whyNot === undefined ? `Filter through ${titleOf(index)}${checks(index)}` : `Skip ${titleOf(index)}: ${whyNot}`,
    ),
    ...(scanned.length > 0 || step === undefined ? [`Filter by scanning ${sizeOf(scanned)}`] : []),
  ];
}

function answeredBy(step: Step | undefined): Set<number> {
  if (step === undefined) return new Set();
  if (step.kind === 'lookup') return new Set(step.parts.flatMap(({ segment }) => segment.fragments));
  const parts = step.steps.map(answeredBy);
  const any = parts.flatMap((part) => [...part]);
  return new Set(step.kind === 'all' ? any : any.filter((at) => parts.every((part) => part.has(at))));
}

export function sizeOf(fragments: readonly Fragment[]): string {
  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
  return `${counted(countLiveRows(fragments), 'row')} in ${counted(fragments.length, 'fragment')}`;
}
