import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { describeSettings } from '../../src/options/describe.js';

const PAGE = fileURLToPath(new URL('../../../../docs/settings.md', import.meta.url));
const code = (text) => (text ? `\`${text}\`` : '');

function tableOf(section) {
  const settings = describeSettings(section);
  const columns = [
    ['Key', ({ key, variable }) => (key === variable ? '' : code(key))],
    ['In code', ({ name }) => code(name)],
    ['Variable', ({ variable }) => code(variable)],
    ['Type', (setting) => setting.type],
    ['Default', (setting) => setting.default],
    ['Meaning', (setting) => setting.description],
  ].filter(([, cell]) => settings.some(cell));
  const rows = [columns.map(([title]) => title), columns.map(() => '---')];
  for (const setting of settings) rows.push(columns.map(([, cell]) => cell(setting)));
  return rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

// `vitest run --update` rewrites the tables.
it('keeps the tables of docs/settings.md current', async () => {
  const sections: string[] = [];
  const current = (await readFile(PAGE, 'utf8')).replace(
    /(<!-- settings: (\w+) -->\n)(?:\|.*\n)*/g,
    (_, mark, section) => {
      sections.push(section);
      return mark + tableOf(section);
    },
  );
  expect(sections).toEqual(['catalog', 'environment', 'write', 'table']);
  await expect(current).toMatchFileSnapshot(PAGE);
});
