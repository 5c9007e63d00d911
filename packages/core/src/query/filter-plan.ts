import { countLiveRows, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { type Bound, type ColumnRef, columnKey, columnsOf as columnsRead } from '../expr/bound.js';
import type { LanceField } from '../file/schema.js';
import type { ColumnTest, Lookup } from '../indices/kind.js';
import { indicesOf, type OpenIndex, openIndex } from '../indices/open-index.js';
import { testedColumnOf } from '../indices/scalar/value-test.js';
import type { Segment } from '../indices/segment/locator.js';

interface SegmentLookup {
  readonly segment: Segment;
  readonly lookup: Lookup;
}

/** How indices find the rows for a part of a filter. `undefined` stands for a part that only a scan can answer. */
export type Step =
  | { readonly kind: 'lookup'; readonly parts: readonly SegmentLookup[] }
  | { readonly kind: 'all' | 'any'; readonly steps: readonly (Step | undefined)[] };

interface FilterPlan {
  readonly step: Step | undefined;
  /** Every index on a column that the filter reads, and why it is left out, if it is. */
  readonly indices: ReadonlyMap<OpenIndex, string | undefined>;
}

/** An index is used for this many rows, whatever share of the table they are. */
const FEW_ROWS = 65_536;

export async function planFilter(files: TableFiles, snapshot: Snapshot, tree: Bound): Promise<FilterPlan> {
  const byColumn = new Map<ColumnRef, OpenIndex[]>();
  for (const column of columnsRead(tree)) {
    const field = fieldOf(snapshot, column);
    if (field === undefined) continue;
    const opening = indicesOf(snapshot, field.id).map((messages) => openIndex(files, snapshot, messages, field));
    byColumn.set(column, await Promise.all(opening));
  }
  const planner = new Planner(snapshot, byColumn);
  const step = planner.plan(tree, true);
  const used = new Set(lookupsIn(step).map(({ segment }) => segment));
  const whyNot = (index: OpenIndex): string | undefined => {
    if (index.segments.some((segment) => used.has(segment))) return undefined;
    if (index.fragments.length === 0) return index.unusable ?? 'it has none of the rows';
    if (planner.passedOver.has(index)) return 'another index is used';
    return index.unusable ?? (planner.tooWide.has(index) ? 'too many rows match' : 'it cannot narrow this filter');
  };
  return { step, indices: new Map([...byColumn.values()].flat().map((index) => [index, whyNot(index)])) };
}

function fieldOf({ schema }: Snapshot, { field, path }: ColumnRef): LanceField | undefined {
  let found: LanceField | undefined = schema.fields[field];
  for (const name of path.slice(1)) found = found?.children.find((child) => child.name === name);
  return found;
}

export function lookupsIn(step: Step | undefined): readonly SegmentLookup[] {
  if (step === undefined) return [];
  return step.kind === 'lookup' ? step.parts : step.steps.flatMap(lookupsIn);
}

class Planner {
  readonly tooWide = new Set<OpenIndex>();
  readonly passedOver = new Set<OpenIndex>();
  readonly #snapshot: Snapshot;
  readonly #byColumn: ReadonlyMap<ColumnRef, readonly OpenIndex[]>;

  constructor(snapshot: Snapshot, byColumn: ReadonlyMap<ColumnRef, readonly OpenIndex[]>) {
    this.#snapshot = snapshot;
    this.#byColumn = byColumn;
  }

  plan(node: Bound, wanted: boolean): Step | undefined {
    const whole = this.#lookUp({ node, wanted });
    // The parts of a comparison are not tried one by one: together, they would be as wide.
    if (whole === 'tooWide' && testedColumnOf(node, false) !== undefined) return undefined;
    if (typeof whole === 'object') return whole;
    if (node.kind === 'not') return this.plan(node.operand, !wanted);
    if (node.kind === 'is' && node.value !== null && wanted) return this.plan(node.operand, node.value);
    if (node.kind !== 'and' && node.kind !== 'or') return undefined;
    // The two ends of a range are only narrow together.
    const groups = new Map<Bound | string, Bound[]>();
    for (const operand of node.operands) {
      const key = testedColumnOf(operand, false) ?? comparedCallOf(operand) ?? operand;
      if (groups.get(key)?.push(operand) === undefined) groups.set(key, [operand]);
    }
    const parts = groups.size === 1 ? node.operands.map((operand) => [operand]) : [...groups.values()];
    const steps = parts.map((operands) =>
      this.plan(operands.length === 1 ? operands[0] : { ...node, operands }, wanted),
    );
    if ((node.kind === 'and') !== wanted) return steps.includes(undefined) ? undefined : { kind: 'any', steps };
    return steps.some((step) => step !== undefined) ? { kind: 'all', steps } : undefined;
  }

  #lookUp(test: ColumnTest): Step | 'tooWide' | undefined {
    const [column, another] = columnsRead(test.node);
    const { fragments } = this.#snapshot;
    let refusal: 'tooWide' | undefined;
    const found = new Map<OpenIndex, Step & { kind: 'lookup' }>();
    for (const index of (another === undefined && this.#byColumn.get(column)) || []) {
      const parts = index.segments.flatMap((segment) => {
        const lookup = index.kind?.lookUp?.(segment, test);
        if (lookup === undefined) return [];
        const rows = lookup.share * countLiveRows(segment.fragments.map((at) => fragments[at]));
        if (lookup.share <= lookup.mostShare || rows <= FEW_ROWS) return [{ segment, lookup }];
        this.tooWide.add(index);
        refusal = 'tooWide';
        return [];
      });
      if (parts.length > 0) found.set(index, { kind: 'lookup', parts });
    }
    // One exact answer is enough. Each of the others may rule out rows that the rest leave.
    const steps = [...found.values()];
    const exact = steps.find(({ parts }) => parts.every(({ lookup }) => lookup.exact));
    if (exact === undefined) return steps.length > 1 ? { kind: 'all', steps } : (steps[0] ?? refusal);
    for (const [index, step] of found) if (step !== exact) this.passedOver.add(index);
    return exact;
  }
}

/** Tells what a comparison reads, where that is a part of a JSON document. */
function comparedCallOf(node: Bound): string | undefined {
  const describe = (part: Bound): unknown => {
    if (part.kind === 'column') return columnKey(part);
    return part.kind === 'call'
      ? [part.name, ...part.args.map(describe)]
      : part.kind === 'constant' && String(part.value);
  };
  const isOfJson = node.kind === 'compare' && node.operand.kind === 'call' && node.operand.name.startsWith('json_get');
  return isOfJson ? JSON.stringify(describe(node.operand)) : undefined;
}
