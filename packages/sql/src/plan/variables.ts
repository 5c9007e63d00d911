import type { Name } from '../syntax/ast.js';
import type { SqlType } from '../types/sql-type.js';

export interface Variable {
  readonly type: SqlType;
  /** SQL that needs no table and no other variable. */
  readonly value: string;
  /** The expression that it was declared with. */
  readonly initial: string;
}

/** Of `name`, `session.name` and `system.session.name`. */
export function variableKey(parts: Name): string | undefined {
  const prefix = parts.slice(0, -1).join('.').toLowerCase();
  return ['', 'session', 'system.session'].includes(prefix) ? parts[parts.length - 1].toLowerCase() : undefined;
}

/** The values of those variables whose names are among the words of `sql`, and of those that have odd names. */
export function variablesIn(sql: string, variables: ReadonlyMap<string, Variable>): Map<string, string> {
  const text = variables.size === 0 ? '' : sql.toLowerCase();
  const named = [...variables].filter(([key]) => /\W/.test(key) || text.includes('identifier') || text.includes(key));
  return new Map(named.map(([key, { value }]) => [key, value]));
}
