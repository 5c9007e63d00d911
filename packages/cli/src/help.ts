import { describeSettings, type SettingSection } from '@pennon/core/internal';
import type { Command } from 'commander';

const TITLES: Readonly<Record<SettingSection, string>> = {
  catalog: 'Catalog settings (-c KEY=VALUE, or in the config file):',
  environment: 'Resource settings (-c KEY=VALUE, or the environment variable):',
  write: 'Write options (load -o KEY=VALUE, or as defaults with -c):',
  table: 'Table properties (load -p KEY=VALUE):',
};

export function addSettingsHelp(program: Command): void {
  listSettings(program, ['catalog', 'environment', 'write', 'table']);
  const load = program.commands.find((command) => command.name() === 'load');
  if (load) listSettings(load, ['write', 'table']);
}

function listSettings(command: Command, sections: readonly SettingSection[]): void {
  const help = command.createHelp();
  help.helpWidth = process.stdout.columns ?? 100;
  for (const section of sections) {
    const settings = describeSettings(section);
    const width = Math.max(...settings.map(({ key }) => key.length));
    const items = settings.map(({ key, variable, description, default: fallback }) => {
      const notes = [
        fallback && fallback !== 'required' && `default: ${fallback}`,
        variable !== key && variable,
      ].filter(Boolean);
      const text = `${description.replaceAll('`', '')}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
      return help.formatItem(key, width, text, help);
    });
    command.addHelpText('after', ['', TITLES[section], ...items].join('\n'));
  }
}
