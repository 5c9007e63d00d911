// Writes docs/reference/api from the doc comments, and fails for a public name that has none.
// With --check, fails if that would change the pages.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../packages.js';
import { convert, undocumented } from './model.js';

const PAGES = join(ROOT, 'docs/reference/api');
const out = mkdtempSync(join(tmpdir(), 'pennon-reference-'));
process.on('exit', () => rmSync(out, { recursive: true }));

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

const { app, project } = await convert({
  out,
  router: 'module',
  readme: join(import.meta.dirname, 'introduction.md'),
  mergeReadme: true,
  flattenOutputFiles: true,
  excludeScopesInPaths: true,
  hidePageHeader: true,
  useCodeBlocks: true,
  expandObjects: true,
  expandParameters: true,
  parametersFormat: 'table',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  typeAliasPropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  enumMembersFormat: 'table',
  tableColumnSettings: { hideInherited: true, hideModifiers: true, hideOverrides: true, hideSources: true },
});
for (const { file, line, name } of undocumented(project)) fail(`${file}:${line}: ${name} has no doc comment.`);

// Line numbers would make the pages stale with every edit.
for (const each of Object.values(project.reflections)) each.sources = undefined;
await app.generateOutputs(project);
if (app.logger.hasErrors()) throw new Error('TypeDoc could not write the pages');

if (process.argv.includes('--check')) {
  const textOf = (file) => existsSync(file) && readFileSync(file, 'utf8');
  for (const page of new Set([...readdirSync(out), ...readdirSync(PAGES)])) {
    if (textOf(join(out, page)) !== textOf(join(PAGES, page)))
      fail(`docs/reference/api/${page} is out of date. Run \`pnpm reference\`.`);
  }
} else {
  rmSync(PAGES, { recursive: true, force: true });
  cpSync(out, PAGES, { recursive: true });
}
