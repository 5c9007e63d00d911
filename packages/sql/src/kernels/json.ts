import { type Json, jsonText, parseJson, plainText } from './json-text.js';
import { type Kernels, kernel, memoized } from './kernel.js';

/** A key, an index, or null for every item. */
type Step = string | number | null;

function parsePath(path: string): Step[] | undefined {
  const steps = [...path.slice(1).matchAll(/\[(\d+)\]|\['([^'?]+)'\]|\[\*\]|\.([^.[]+)/gy)];
  if (!path.startsWith('$') || steps.reduce((length, [step]) => length + step.length, 1) !== path.length)
    return undefined;
  const parsed = steps.map(([, index, quoted, key]) => (index === undefined ? (quoted ?? key ?? null) : Number(index)));
  if (parsed.includes('*') || parsed.filter((step) => step === null).length > 1)
    throw new Error(`The JSON path '${path.slice(0, 100)}' is not supported`);
  return parsed;
}

function follow(json: Json | undefined, [step, ...rest]: readonly Step[]): Json | undefined {
  if (json === undefined || step === undefined) return json;
  if (typeof step === 'string') {
    const member =
      json.type === 'object' ? json.members.find(([key, value]) => key === step && value.type !== 'null') : undefined;
    return follow(member?.[1], rest);
  }
  if (json.type !== 'array') return undefined;
  if (step !== null) return follow(json.items[step], rest);
  const items = json.items.flatMap((item) => follow(item, rest) ?? []);
  // Spark unwraps a lone match, but leaves a string its quotes.
  return items.length > 1
    ? { type: 'array', items }
    : items[0]?.type === 'string'
      ? { type: 'boolean', text: jsonText(items[0]) }
      : items[0];
}

export const JSON_KERNELS: Kernels = {
  get_json_object: {
    signature: 'string, string -> string',
    create() {
      const stepsOf = memoized(parsePath);
      return (text: string, path: string) => {
        const steps = stepsOf(path);
        const found = steps && follow(parseJson(text), steps);
        return found && plainText(found);
      };
    },
  },
  json_field: {
    create() {
      const parsed = memoized((text) => parseJson(text));
      return (text: string, key: string) => {
        const found = follow(parsed(text), [key]);
        return found && plainText(found);
      };
    },
  },
  json_array_length: kernel('string -> int', (text: string) => {
    const json = parseJson(text);
    return json?.type === 'array' ? json.items.length : undefined;
  }),
  json_object_keys: kernel('string -> array<string>', (text: string) => {
    const json = parseJson(text);
    return json?.type === 'object' ? json.members.map(([key]) => key) : undefined;
  }),
};
