// No setting is accepted and ignored: each that the manual lists must have a proof of its effect.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeSettings } from '@pennon/core/internal';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { documentedSettings, ROOT } from './documented.js';
import { CATALOG_EFFECTS, type Effect, Lake, METADATA_EFFECTS, PROPERTY_EFFECTS, WRITE_EFFECTS } from './effects.js';
import { SHOWN_ELSEWHERE } from './shown-elsewhere.js';

const DECLARED = ['environment', 'write'].flatMap((section) => describeSettings(section));
const declared = (key) => DECLARED.find((setting) => setting.key === key);

const WAYS = {
  'a catalog setting': (catalog) => ({ catalog }),
  'a table property': (properties) => ({ properties }),
  "a field's metadata": (metadata) => ({ metadata }),
  'an option of the call': (settings) => ({
    options: Object.fromEntries(Object.entries(settings).map(([key, value]) => [declared(key).name, value])),
  }),
  'an environment variable': (settings) => {
    for (const [key, value] of Object.entries(settings)) vi.stubEnv(declared(key).variable, value);
    onTestFinished(() => vi.unstubAllEnvs());
    return {};
  },
};

function prove(way: keyof typeof WAYS, effects: [string, Effect][]) {
  describe(`as ${way}`, () => {
    it.each(effects)('%s acts', async (key, effect) => {
      const observe = async (settings) => effect.observe(await Lake.open(WAYS[way]({ ...effect.beside, ...settings })));
      const [without, withIt] = [await observe({}), await observe({ [key]: effect.value })];
      expect(without).toEqual(effect.without);
      if (effect.with === 'smaller') expect(withIt).toBeLessThan(without);
      else if (effect.with === 'larger') expect(withIt).toBeGreaterThan(without);
      else expect(withIt).toEqual(effect.with);
    });
  });
}

prove('a catalog setting', Object.entries({ ...CATALOG_EFFECTS, ...WRITE_EFFECTS }));
prove('a table property', Object.entries({ ...WRITE_EFFECTS, ...PROPERTY_EFFECTS }));
prove("a field's metadata", Object.entries(METADATA_EFFECTS));
prove('an option of the call', Object.entries(WRITE_EFFECTS));
prove(
  'an environment variable',
  Object.entries(CATALOG_EFFECTS).filter(([key]) => declared(key)?.variable),
);

it('has a proof for each setting in the manual, and for no other', () => {
  const proven = [
    ...Object.keys({ ...CATALOG_EFFECTS, ...WRITE_EFFECTS, ...PROPERTY_EFFECTS }).map((key) => `settings.md: ${key}`),
    ...Object.keys(METADATA_EFFECTS).map((key) => `formats.md: ${key}`),
    ...Object.entries(SHOWN_ELSEWHERE).flatMap(([page, rows]) =>
      rows.flatMap(([, , ...keys]) => keys.map((key) => `${page}.md: ${key}`)),
    ),
  ];
  const documented = Object.entries(documentedSettings()).flatMap(([page, keys]) =>
    keys.map((key) => `${page}.md: ${key}`),
  );
  expect(
    documented.filter((key) => !proven.includes(key)),
    'Add these to effects.ts or shown-elsewhere.ts',
  ).toEqual([]);
  expect(
    proven.filter((key) => !documented.includes(key)),
    'These are in no table of the manual',
  ).toEqual([]);
});

it('names only tests that exist, in files that name the setting', () => {
  const plain = (text) => text.toLowerCase().replace(/[\s_.*-]/g, '');
  /** A test may use a key's name in code, or leave out its prefix. */
  const stemOf = (key) =>
    plain(
      key.replace(
        /^(?:kafka\.|lance\.auto_cleanup\.|hadoop\.(?=\w)(?:hive\.metastore\.)?|(?:embed|model)(?=[A-Z]))|\.HOST$/g,
        '',
      ),
    );
  const rows = Object.values(SHOWN_ELSEWHERE).flat();
  const sources = new Map([...new Set(rows.map(([name]) => name))].map((name) => [name, testsOf(name)]));
  const unproven = rows.flatMap(([name, title, ...keys]) => {
    const files = sources.get(name).filter((text) => text.includes(title));
    return keys
      .filter((key) => !files.some((text) => plain(text).includes(stemOf(key))))
      .map((key) => `${key}: ${title}`);
  });
  expect(unproven).toEqual([]);
});

function testsOf(name: string): string[] {
  const folder = join(ROOT, 'packages', name, 'test');
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.test.ts'));
  return files.map((file) => readFileSync(join(folder, file), 'utf8'));
}
