/** A path as the SDK writes it: only the parts that need backticks have them. */
export function pathText(path: readonly string[]): string {
  return path.map((part) => (/^\w+$/.test(part) ? part : `\`${part.replaceAll('`', '``')}\``)).join('.');
}

/** Keys that have an underscore or no small letter, such as `AWS_REGION`, stay as they are. */
export function snakeCase(key: string): string {
  if (key.includes('_') || key === key.toUpperCase()) return key;
  return key.replace(/(?<!^)[A-Z]/g, '_$&').toLowerCase();
}

export function entriesOf<T>(pairs: Map<string, T> | Record<string, T>): [string, T][] {
  return Symbol.iterator in pairs ? [...(pairs as Map<string, T>)] : Object.entries(pairs);
}

/** Pennon refuses an option that has no use in a call, even when it is undefined. */
export function withoutUndefined<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined && value !== null)) as T;
}
