import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, it, onTestFinished } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Inside this package, so that the examples find what it depends on. */
const BUILD = join(ROOT, 'examples/generated');

const under = (folder, file = '') => readdirSync(join(ROOT, folder)).map((name) => join(folder, name, file));
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => join('docs', name)),
  ...under('packages', 'README.md'),
  ...under('examples', 'README.md'),
]
  .filter((page) => page.endsWith('.md') && existsSync(join(ROOT, page)))
  .map((page) => ({ page, text: readFileSync(join(ROOT, page), 'utf8') }));

const EXAMPLES = PAGES.flatMap(({ page, text }) =>
  [...text.matchAll(/^```ts( no-run)?\n(.*?)^```/gms)].map(([, needsServer, code], index) => ({
    name: `${page.replace(/\W/g, '-')}-${index + 1}`,
    runs: needsServer === undefined,
    code,
  })),
);

let typeErrors = '';

beforeAll(() => {
  rmSync(BUILD, { recursive: true, force: true });
  mkdirSync(join(BUILD, 'src'), { recursive: true });
  for (const { name, code } of EXAMPLES) writeFileSync(join(BUILD, 'src', `${name}.ts`), code);
  writeFileSync(join(BUILD, 'tsconfig.json'), JSON.stringify({ extends: join(ROOT, 'tsconfig.base.json') }));
  try {
    execFileSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', BUILD], { encoding: 'utf8' });
  } catch (error) {
    typeErrors = error.stdout || error.message;
  }
});

it('has examples that type-check', () => {
  expect(typeErrors).toBe('');
});

it.each(EXAMPLES.filter(({ runs }) => runs))('runs $name to its end', async ({ name }) => {
  const cwd = mkdtempSync(join(tmpdir(), 'pennon-docs-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const running = promisify(execFile)(process.execPath, [join(BUILD, 'dist', `${name}.js`)], { cwd, timeout: 100_000 });
  await running;
  expect(running.child.exitCode).toBe(0);
});

it('links only to files that exist', () => {
  const broken = PAGES.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
