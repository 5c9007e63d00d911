import { describeSettings, type SettingDescription, type SettingSection } from '@pennon/core/internal';
import { SQL_SETTINGS } from '@pennon/sql/engine';
import * as stream from '@pennon/stream/internal';
import { KAFKA_SETTINGS } from '@pennon/stream-kafka/internal';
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
  const sql = program.commands.find((command) => command.name() === 'sql');
  if (sql) addSection(sql, 'SQL settings (SET, -c KEY=VALUE, or in the config file):', describeSettings(SQL_SETTINGS));
  const streamOptions = [...stream.TEXT_SETTINGS, KAFKA_SETTINGS].flatMap((table) => describeSettings(table));
  const distinct = [...new Map(streamOptions.map((setting) => [setting.key, setting])).values()];
  const streamCommand = program.commands.find((command) => command.name() === 'stream');
  if (streamCommand) addSection(streamCommand, 'Stream options (-o KEY=VALUE):', distinct);
}

function listSettings(command: Command, sections: readonly SettingSection[]): void {
  for (const section of sections) addSection(command, TITLES[section], describeSettings(section));
}

function addSection(command: Command, title: string, settings: readonly SettingDescription[]): void {
  const help = command.createHelp();
  help.helpWidth = process.stdout.columns ?? 100;
  const width = Math.max(...settings.map(({ key }) => key.length));
  const items = settings.map(({ key, variable, description, default: fallback }) => {
    const notes = [fallback && fallback !== 'required' && `default: ${fallback}`, variable !== key && variable].filter(
      Boolean,
    );
    const text = `${description.replaceAll('`', '')}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
    return help.formatItem(key, width, text, help);
  });
  command.addHelpText('after', ['', title, ...items].join('\n'));
}
