import { RETENTION_SETTINGS } from './retention.js';
import type { SettingTable } from './setting.js';
import {
  CATALOG_SETTINGS,
  COLUMN_SETTINGS,
  ENCODING_SETTINGS,
  POLICY_SETTINGS,
  PROCESS_SETTINGS,
  RESOURCE_SETTINGS,
  ROOT_SETTINGS,
  WRITE_SETTINGS,
} from './settings.js';

export type SettingSection = 'catalog' | 'environment' | 'write' | 'table';

export interface SettingDescription {
  readonly key: string;
  /** Its camelCase twin in the TypeScript API, where it has one. */
  readonly name?: string;
  readonly variable?: string;
  readonly type: string;
  /** Empty where there is none. */
  readonly default: string;
  /** One or two sentences, with code in backticks. */
  readonly description: string;
}

const { impl, ...afterImpl } = CATALOG_SETTINGS;

const SECTIONS: Readonly<Record<SettingSection, SettingTable>> = {
  catalog: { impl, ...ROOT_SETTINGS, ...afterImpl },
  environment: { ...RESOURCE_SETTINGS, ...PROCESS_SETTINGS },
  write: WRITE_SETTINGS,
  table: { ...COLUMN_SETTINGS, ...ENCODING_SETTINGS, ...POLICY_SETTINGS, ...RETENTION_SETTINGS },
};

/** One of core's sections, or the settings of an adapter, for help and docs. */
export function describeSettings(section: SettingSection | SettingTable): SettingDescription[] {
  const table = typeof section === 'string' ? SECTIONS[section] : section;
  return Object.entries(table).map(([name, setting]) => ({
    key: setting.key,
    name: section === 'table' || setting.key === setting.variable ? undefined : name,
    variable: setting.variable,
    type: setting.type.name,
    default: setting.required ? 'required' : (setting.default ?? setting.whenUnset ?? ''),
    description: [setting.description, ...(setting.aliases ?? []).map((alias) => `Also spelled \`${alias}\`.`)].join(
      ' ',
    ),
  }));
}
