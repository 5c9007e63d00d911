import { excerpt } from '../syntax/source.js';
import { elementsOf, type JsonItem, membersOf } from './json.js';
import { Failure } from './value.js';

/** Counted from the first element, or with `fromLast` from the last. */
export interface JsonPosition {
  readonly offset: number;
  readonly fromLast: boolean;
}

export type JsonStep =
  | { readonly kind: 'member'; readonly name: string }
  | { readonly kind: 'members' }
  | { readonly kind: 'elements' }
  | { readonly kind: 'ranges'; readonly ranges: readonly (readonly [JsonPosition, JsonPosition])[] };

const MAX_PATH_LENGTH = 10_000;
/** A list of positions may repeat one, so that each step multiplies what is selected. */
const MOST_GROWTH = 8;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const STEP = new RegExp(
  String.raw`[.:](?:(?<name>[\w\P{ASCII}]+)|(?<dotted>${QUOTED}))|(?<members>\.\*)|\[ *(?:(?<quoted>${QUOTED}) *|(?<list>[\w*+-][\w ,+-]*))\]`,
  'uy',
);

/** SQL/JSON paths as Lance reads them, less filters and `**`. */
export function parseJsonPath(written: string): JsonStep[] | Failure {
  if (written.length > MAX_PATH_LENGTH) return new Failure(`The JSON path is over ${MAX_PATH_LENGTH} characters`);
  const path = written.trim().replace(/^\$|^(?=[\w\P{ASCII}])/u, (start) => (start === '$' ? '' : '.'));
  const steps: JsonStep[] = [];
  for (let at = 0; at < path.length; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const step = stepOf(STEP.exec(path)?.groups);
    if (step === undefined) {
      return new Failure(
        `The JSON path '${excerpt(written)}' cannot be read from '${excerpt(path.slice(at))}' on; ` +
          'its steps can be .name, ."name", .*, [0], [last], [0, 2 to 4] and [*]',
      );
    }
    steps.push(step);
  }
  return steps;
}

function stepOf(parts: Record<string, string | undefined> = {}): JsonStep | undefined {
  const { name, dotted, quoted = dotted, members, list } = parts;
  if (name !== undefined) return { kind: 'member', name };
  if (quoted !== undefined) return quotedMember(quoted);
  if (members !== undefined) return { kind: 'members' };
  if (list === undefined) return undefined;
  if (list.trim() === '*') return { kind: 'elements' };
  const ranges: [JsonPosition, JsonPosition][] = [];
  for (const range of list.split(',')) {
    const ends = range.split(/ to /i).map(positionOf);
    const [first, last] = [ends[0], ends.at(-1)];
    if (ends.length > 2 || !first || !last) return undefined;
    ranges.push([first, last]);
  }
  return { kind: 'ranges', ranges };
}

function quotedMember(quoted: string): JsonStep | undefined {
  try {
    return { kind: 'member', name: JSON.parse(quoted) as string };
  } catch {
    return undefined;
  }
}

function positionOf(written: string): JsonPosition | undefined {
  const text = written.trim();
  if (/^[+-]?\d{1,9}$/.test(text)) return { offset: Number(text), fromLast: false };
  const [last, sign = '+', count = '0'] = /^last(?: *([+-]) *(\d{1,9}))?$/i.exec(text) ?? [];
  return last === undefined ? undefined : { offset: Number(sign + count), fromLast: true };
}

export function selectJson(root: JsonItem, steps: readonly JsonStep[]): JsonItem[] | Failure {
  let items = [root];
  for (const step of steps) {
    const next: JsonItem[] = [];
    let room = MOST_GROWTH * (root.bytes.length + 64);
    for (const item of items) {
      for (const found of take(step, item)) {
        room -= found.bytes.length + 4;
        if (room < 0) return new Failure('The JSON path selects the same values too many times');
        next.push(found);
      }
    }
    items = next;
  }
  return items;
}

function* take(step: JsonStep, item: JsonItem): Iterable<JsonItem> {
  if (step.kind === 'member') yield* membersOf(item, step.name);
  else if (step.kind === 'members') yield* membersOf(item);
  else if (step.kind === 'elements') yield* elementsOf(item) ?? [item];
  else {
    const elements = elementsOf(item) ?? [];
    for (const range of step.ranges) {
      const [first, last] = range.map(({ offset, fromLast }) => offset + (fromLast ? elements.length - 1 : 0));
      yield* elements.slice(Math.max(first, 0), Math.max(last + 1, 0));
    }
  }
}
