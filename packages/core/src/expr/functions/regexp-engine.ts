export { RE2JS as Engine } from 're2js';

/** What to wait for before `sql` is bound, if anything. On Node the engine is always there. */
export function loadRegexpsFor(_sql: string): Promise<void> | undefined {
  return undefined;
}
