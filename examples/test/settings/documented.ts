import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** The keys in each table of the manual that has a column of keys, or of options with defaults, by the name of their page. */
export function documentedSettings(): Record<string, string[]> {
  const pages = readdirSync(join(ROOT, 'docs/reference')).filter((name) => name.endsWith('.md'));
  const entries = pages.map((name) => [
    name.slice(0, -3),
    keysIn(readFileSync(join(ROOT, 'docs/reference', name), 'utf8')),
  ]);
  return Object.fromEntries(entries.filter(([, keys]) => keys.length > 0));
}

function keysIn(page: string): string[] {
  const keys = [...page.matchAll(/(?:^\|.*\n)+/gm)].flatMap(([table]) => {
    const [header, , ...rows] = table
      .trim()
      .split('\n')
      .map((line) => line.split(/\s*(?<!\\)\|\s*/));
    const key = header.findIndex(
      (name) => /^Key\b/.test(name) || (/^Option\b/.test(name) && header.includes('Default')),
    );
    const variable = header.indexOf('Variable');
    if (key < 0) return [];
    const nameIn = (cells: string[]): string => (cells[key] === 'none' ? cells[variable] : cells[key]) ?? '';
    // A name in brackets is the same setting's name in code.
    return rows.flatMap(
      (cells) =>
        nameIn(cells)
          .replace(/\(.*?\)/g, '')
          .match(/(?<=`)[\w.*-]+(?=`)/g) ?? [],
    );
  });
  return [...new Set(keys)];
}
