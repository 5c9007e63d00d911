// The engine would be a sixth of what a page loads before its first rows, so it comes when a filter may need it.
import type { RE2JS } from 're2js';

const MAY_HAVE_PATTERN = /regexp|rlike|~/i;

export let Engine: typeof RE2JS;

export function loadRegexpsFor(sql: string): Promise<void> | undefined {
  if (Engine !== undefined || !MAY_HAVE_PATTERN.test(sql)) return undefined;
  return import('re2js').then((module) => {
    Engine = module.RE2JS;
  });
}
