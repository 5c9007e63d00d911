import { readFile } from 'node:fs/promises';

/** As core's `describeSettings` gives it. */
interface Setting {
  readonly key: string;
  readonly name?: string;
  readonly variable?: string;
  readonly type: string;
  readonly default: string;
  readonly description: string;
}

const code = (text: string | undefined): string => (text ? `\`${text}\`` : '');

const COLUMNS: Readonly<Record<string, (setting: Setting) => string>> = {
  Key: ({ key, variable }) => (key === variable ? '' : code(key)),
  'In code': ({ name }) => code(name),
  Variable: ({ variable }) => code(variable),
  Type: (setting) => setting.type,
  Default: (setting) => setting.default,
  Meaning: (setting) => setting.description,
};

/** The text of a page of docs, with the table after each `<!-- settings: NAME -->` made anew from `sections`. */
export async function withSettingsTables(
  page: string,
  sections: Readonly<Record<string, readonly Setting[]>>,
): Promise<string> {
  let text = await readFile(page, 'utf8');
  for (const [name, settings] of Object.entries(sections)) {
    const marked = new RegExp(`(<!-- settings: ${name} -->\\n)(?:\\|.*\\n)*`);
    if (!marked.test(text)) throw new Error(`${page} has no mark for the settings of ${name}`);
    text = text.replace(marked, (_, mark: string) => mark + tableOf(settings));
  }
  return text;
}

function tableOf(settings: readonly Setting[]): string {
  const columns = Object.entries(COLUMNS).filter(([, cell]) => settings.some(cell));
  const rows = [columns.map(([title]) => title), columns.map(() => '---')];
  for (const setting of settings) rows.push(columns.map(([, cell]) => cell(setting) || 'none'));
  return rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}
