import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { PACKAGES, ROOT } from '../../scripts/packages.js';

/** Inside this package, so that the examples find what it depends on. */
const BUILD = join(ROOT, 'examples/generated');

const under = (folder, file = '') => readdirSync(join(ROOT, folder)).map((name) => join(folder, name, file));
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => join('docs', name)),
  ...under('packages', 'README.md'),
  ...under('examples', 'README.md'),
]
  // TypeDoc writes the API reference, whose blocks are declarations and not examples.
  .filter((page) => !page.startsWith('docs/reference/api/'))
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

const textOf = (name) => PAGES.find(({ page }) => page === name)?.text;
const proseOf = (text) => text.replace(/^```.*?^```/gms, '');
const LINKS = PAGES.flatMap(({ page, text }) =>
  [...proseOf(text).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  })),
);

/** As GitHub makes them. */
function anchorsOf(text) {
  return [...proseOf(text).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

it('links only to files and headings that exist', () => {
  const isBroken = ({ target, anchor }) =>
    anchor ? !anchorsOf(textOf(target) ?? '').includes(anchor) : !existsSync(join(ROOT, target));
  expect(LINKS.filter(isBroken)).toEqual([]);
});

it("lists every page in the manual's index", () => {
  const listed = LINKS.filter(({ page }) => page === 'docs/README.md').map(({ target }) => target);
  const pages = PAGES.map(({ page }) => page).filter((page) => /^docs\/\w+\/[^/]+$/.test(page));
  expect(pages.filter((page) => !listed.includes(page))).toEqual([]);
});

// On npm, a link out of the package is dead. So a README names its pages by their paths in the repository.
it.each(PACKAGES)("has an example in $name's README, and names pages that exist", ({ name }) => {
  const page = `packages/${name}/README.md`;
  // The command's example is run by scripts/check-guides.js.
  expect(textOf(page)).toContain(name === 'cli' ? '```text' : '```ts');
  expect(LINKS.filter((link) => link.page === page)).toEqual([]);
  const named = textOf(page).match(/(?<=`)(docs|examples)\/[^`]+/g) ?? [];
  expect(named).not.toEqual([]);
  expect(named.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});
