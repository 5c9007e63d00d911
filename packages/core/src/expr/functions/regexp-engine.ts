// The engine would be a tenth of a short program's run, so it comes when a filter may need it.
import type { RE2JS } from 're2js';

const MAY_HAVE_PATTERN = /regexp|rlike|~/i;

export let Engine: typeof RE2JS;

/** What to wait for before `sql` is bound, if anything. */
export function loadRegexpsFor(sql: string): Promise<void> | undefined {
  if (Engine !== undefined || !MAY_HAVE_PATTERN.test(sql)) return undefined;
  return import('re2js').then((module) => {
    Engine = module.RE2JS;
  });
}
