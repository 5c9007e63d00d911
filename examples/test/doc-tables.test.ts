import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../../scripts/packages.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => join('docs', name))];

/** The rows that have an empty cell, or not as many cells as their header. A bare `|` splits a cell even in code. */
function badRowsIn(text) {
  const cellsOf = (row) => row.split(/(?<!\\)\|/).slice(1, -1);
  const tables = text.replace(/^```.*?^```/gms, '').match(/(?:^\|.*\n?)+/gm) ?? [];
  return tables.flatMap((table) => {
    const rows = table.trim().split('\n');
    const width = cellsOf(rows[0]).length;
    return rows.filter((row) => cellsOf(row).length !== width || cellsOf(row).some((cell) => cell.trim() === ''));
  });
}

it('finds blank, missing and extra cells, but not in code blocks', () => {
  const bad = ['| 1 | |', '| 1 |', '| `a|b` | 2 |'];
  const page = ['| A | B |', '|---|---|', '| `a\\|b` | 2 |', ...bad, '', '```text', '| | |', '```'];
  expect(badRowsIn(page.join('\n'))).toEqual(bad);
});

it('fills every cell of every table in the manual', () => {
  const found = PAGES.filter((page) => page.endsWith('.md')).flatMap((page) =>
    badRowsIn(readFileSync(join(ROOT, page), 'utf8')).map((row) => `${page}: ${row}`),
  );
  expect(found).toEqual([]);
});
