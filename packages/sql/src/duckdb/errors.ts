import { type ErrorCode, PennonError } from '@pennon/core';

const CODES: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^Out of Memory/, 'ResourceExhausted'],
  [/^Not implemented/, 'Unsupported'],
  [/^IO/, 'Io'],
  [/^(INTERNAL|FATAL|Parser|Catalog|Permission)/, 'Internal'],
];

/** What only DuckDB finds wrong with a query. */
const MISPLACED = /GROUP BY|aggregate|window function|GROUPING/i;

/** `names` gives the user's name for each generated one. */
export function errorFromDuckDb(message: string, names: ReadonlyMap<string, string>): PennonError {
  const code = CODES.find(([pattern]) => pattern.test(message))?.[1] ?? 'InvalidInput';
  // The later lines quote the generated SQL, and suggest settings that cannot be changed here.
  const [first] = message.split(/\n\n|\nLINE |\nCandidate|\nEither add it/);
  const plain = first.replace(/^(?:[\w ]+ Error: )+/, '');
  const text = message.startsWith('Binder')
    ? plain.replace(/"?\b(c\d+)\b"?/g, (whole, id) => (names.has(id) ? `'${names.get(id)}'` : whole))
    : plain;
  if (code === 'ResourceExhausted')
    return new PennonError(code, `The query needs more than its memoryLimit or spillLimit: ${text.split('\n')[0]}`);
  if (
    code === 'Unsupported' ||
    /^Parser.*( is not implemented|window functions are not allowed)/.test(message) ||
    (/not supported|not yet supported|subqueries in lambda|Cannot perform non-inner/i.test(text) &&
      message.startsWith('Binder'))
  )
    return new PennonError('Unsupported', `This query is not supported by the embedded engine: ${text}`);
  // The types and the names were checked before DuckDB saw them, so anything else that it cannot bind is its own limit.
  if (message.startsWith('Binder') && !MISPLACED.test(text))
    return new PennonError(code, `The form of this query is not supported by the embedded engine: ${text}`);
  return new PennonError(code, code === 'Internal' ? `DuckDB failed: ${text}` : text);
}
