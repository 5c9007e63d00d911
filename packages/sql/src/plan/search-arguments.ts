// The arguments of the search functions, in Lance Spark's spelling.
import { invalidInput, refuseUnknownKeys } from '@pennon/core/adapter';
import type { SearchName } from './mentions.js';

interface Parameter<Value> {
  readonly expected: string;
  /** Undefined for a value that does not suit. */
  read(value: unknown): Value | undefined;
}

/** A decimal comes as its digits. */
function numberOf(value: unknown): number | undefined {
  const isNumber =
    typeof value === 'string' ? /^-?\d+(\.\d+)?$/.test(value) : ['number', 'bigint'].includes(typeof value);
  return isNumber ? Number(value) : undefined;
}

function itemsOf(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as ArrayLike<unknown>) : undefined;
}

function vectorOf(value: unknown): number[] | undefined {
  return itemsOf(value)?.map((item) => numberOf(item) ?? Number.NaN);
}

const TEXT: Parameter<string> = {
  expected: 'a string',
  read: (value) => (typeof value === 'string' ? value : undefined),
};
const NUMBER: Parameter<number> = { expected: 'a number', read: numberOf };
const FLAG: Parameter<boolean> = {
  expected: 'true or false',
  read: (value) => (typeof value === 'boolean' ? value : undefined),
};
const NAMES: Parameter<string[]> = {
  expected: 'an array of strings',
  read: (value) =>
    [value].flat().every((name) => typeof name === 'string') ? ([value].flat() as string[]) : undefined,
};
const VECTORS: Parameter<number[] | number[][]> = {
  expected: 'an array of numbers, or an array of such arrays',
  read(value) {
    const items = itemsOf(value);
    return itemsOf(items?.[0]) ? items?.map((item) => vectorOf(item) ?? []) : vectorOf(value);
  },
};
const FUZZINESS: Parameter<number | 'auto'> = {
  expected: "a number or 'auto'",
  read: (value) => (value === 'auto' ? value : numberOf(value)),
};

const COMMON = {
  ...{ table: TEXT, num_results: NUMBER, offset: NUMBER, columns: NAMES, filter: TEXT, version: NUMBER },
  ...{ prefilter: FLAG, fast_search: FLAG, with_row_id: FLAG },
};
const OF_VECTORS = {
  ...{ query_vector: VECTORS, vector_column: TEXT, distance_type: TEXT, lower_bound: NUMBER, upper_bound: NUMBER },
  ...{ nprobes: NUMBER, minimum_nprobes: NUMBER, maximum_nprobes: NUMBER, ef: NUMBER, refine_factor: NUMBER },
  bypass_vector_index: FLAG,
};
const OF_TEXT = {
  ...{ query: TEXT, search_columns: NAMES, operator: TEXT, phrase: FLAG, slop: NUMBER },
  ...{ fuzziness: FUZZINESS, prefix_length: NUMBER, max_expansions: NUMBER },
};
const ALL = { ...COMMON, ...OF_VECTORS, ...OF_TEXT, candidates: NUMBER, rrf_k: NUMBER };

type ArgumentName = keyof typeof ALL;

export type SearchArguments = { readonly [Name in ArgumentName]?: NonNullable<ReturnType<(typeof ALL)[Name]['read']>> };

/** `num_results` may follow those that are `required`, which may come by position. */
const FUNCTIONS: Record<SearchName, { required: readonly ArgumentName[]; takes: object }> = {
  vector_search: { required: ['table', 'query_vector'], takes: { ...COMMON, ...OF_VECTORS } },
  search: { required: ['table', 'query'], takes: { ...COMMON, ...OF_TEXT } },
  hybrid_search: { required: ['table', 'query_vector', 'query'], takes: ALL },
};

const OTHER_NAMES = new Map<string, ArgumentName>([
  ['limit', 'num_results'],
  ['k', 'num_results'],
  ['search_query', 'query'],
  ['num_candidates', 'candidates'],
  ['candidate_count', 'candidates'],
]);

/** `values` are those of the `given` arguments. A null is as good as leaving one out. */
export function readSearchArguments(
  search: SearchName,
  given: readonly { readonly name?: string }[],
  values: readonly unknown[],
): SearchArguments {
  const [{ required, takes }, title] = [FUNCTIONS[search], search.toUpperCase()];
  const positional = [...required, 'num_results'];
  const known = Object.keys(takes);
  const args: Partial<Record<ArgumentName, unknown>> = {};
  given.forEach((arg, at) => {
    const written = arg.name?.toLowerCase() ?? positional[at];
    const name = OTHER_NAMES.get(written) ?? (written as ArgumentName);
    if (name === undefined || Object.hasOwn(args, name))
      throw invalidInput(`${title} takes ${positional.join(', ')} by position, and each argument once`);
    if (!known.includes(name)) refuseUnknownKeys({ [written]: true }, known, `${title} argument`);
    args[name] = values[at] === null ? undefined : ALL[name].read(values[at]);
    if (args[name] === undefined && values[at] !== null)
      throw invalidInput(`The argument ${written} of ${title} must be ${ALL[name].expected}`);
  });
  const missing = required.find((name) => args[name] === undefined);
  if (missing) throw invalidInput(`${title} needs the argument ${missing}, as ${ALL[missing].expected}`);
  return args as SearchArguments;
}
