import { invalidInput } from '@pennon/core/adapter';
import { RE2JS } from 're2js';

const LONGEST_PART = 1000;

/** Hadoop's wildcards for one name: `*`, `?`, `[a-c]`, `[!a]` and `{a,b}`. No pattern can make it backtrack. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  if (pattern.length > LONGEST_PART) throw invalidInput(`A part of a glob can have ${LONGEST_PART} characters at most`);
  let depth = 0;
  const source = pattern.replace(/\\(.)|\[([!^]?)([^\]]+)\]|./gsu, (token, escaped, negation, members) => {
    if (members !== undefined) return `[${negation ? '^' : ''}${members.replace(/[\\[]/g, '\\$&')}]`;
    if (token === '*' || token === '?') return token === '*' ? '.*' : '.';
    if (token !== '{' && (depth === 0 || (token !== ',' && token !== '}'))) return RE2JS.quote(escaped ?? token);
    if (token === ',') return '|';
    depth += token === '{' ? 1 : -1;
    return token === '{' ? '(?:' : ')';
  });
  try {
    const compiled = RE2JS.compile(source, RE2JS.DOTALL);
    return (name) => compiled.matches(name);
  } catch {
    throw invalidInput(`'${pattern}' is no glob: check its ranges, and that each { closes before the next /`);
  }
}

/** For a path that matches all the patterns, one for each name, or lies in a folder that does. `**` is any number of names. */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const matchers = patterns.map((pattern) => (pattern === '**' ? undefined : nameMatcher(pattern)));
  return (path) => {
    const names = path.split('/');
    // How many names the patterns so far may have used up.
    let used = [0];
    for (const matches of matchers) {
      if (used.length === 0) break;
      const [least] = used;
      used = matches
        ? used.filter((at) => at < names.length && matches(names[at])).map((at) => at + 1)
        : Array.from({ length: names.length + 1 - least }, (_, more) => least + more);
    }
    return used.length > 0;
  };
}
