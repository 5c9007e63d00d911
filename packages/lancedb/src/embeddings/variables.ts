import { invalid } from '../common/errors.js';

const REFERENCE = /^\$var:([^:]*)(?::(.*))?$/s;

/** Replaces each `$var:NAME` or `$var:NAME:DEFAULT`. Options are stored with the table, so a secret must be such a reference. */
export function withVariables<Options extends object>(
  options: Options,
  secretKeys: readonly string[],
  lookUp: (name: string) => string | undefined,
): Options {
  const resolved = Object.entries(options).map(([key, given]) => {
    const [, name, fallback] = (typeof given === 'string' && REFERENCE.exec(given)) || [];
    if (name === undefined && given !== undefined && secretKeys.includes(key))
      throw invalid(`The key "${key}" is sensitive and cannot be set directly. Please use the $var: syntax to set it.`);
    if (name === undefined) return [key, given];
    const value = lookUp(name) ?? fallback;
    if (value === undefined) throw invalid(`Variable "${name}" not found. Set it with getRegistry().setVar()`);
    return [key, value];
  });
  return Object.fromEntries(resolved);
}
