import { parseValue, type SettingValues } from './setting.js';
import { POLICY_SETTINGS } from './settings.js';

export type Policy = SettingValues<typeof POLICY_SETTINGS>;

/** What a table's properties say about its upkeep. Other properties are passed over. */
export function policyOf(properties: ReadonlyMap<string, string>): Policy {
  const entries = Object.entries(POLICY_SETTINGS).map(([name, { key, type }]) => {
    const text = properties.get(key);
    return [name, text === undefined ? undefined : parseValue(type, key, text)];
  });
  return Object.fromEntries(entries) as Policy;
}
