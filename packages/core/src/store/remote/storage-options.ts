import { unsupported } from '../../errors.js';
import {
  parseValue,
  resolveSettings,
  type Setting,
  type SettingTable,
  type SettingValues,
  spellingsOf,
} from '../../options/setting.js';
import { choiceType, type ValueType } from '../../options/value-types.js';

type Options = Readonly<Record<string, string | undefined>>;

interface Given {
  readonly key: string;
  /** As the user wrote it, for errors. */
  readonly spelling: string;
  readonly value: string;
  readonly vended: boolean;
}

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, sec: 1000, m: 60_000, min: 60_000, h: 3_600_000 };
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Lance's spellings of a boolean. */
export const flagType: ValueType<boolean> = {
  ...choiceType({ true: true, 1: true, on: true, yes: true, false: false, 0: false, off: false, no: false }),
  name: 'boolean',
  expected: 'true or false',
};

/** In milliseconds. A bare number means seconds. */
export const durationType: ValueType<number> = {
  name: 'duration',
  expected: 'a time above 0, as in 500ms, 30s or 2m',
  quotable: true,
  parse(value) {
    const match = /^(\d+(?:\.\d+)?) ?(?:(ms|s|m|h)|(sec)(?:ond)?s?|(min)(?:ute)?s?)?$/.exec(String(value).trim());
    const ms = match ? Number(match[1]) * UNIT_MS[match[2] ?? match[3] ?? match[4] ?? 's'] : 0;
    return ms > 0 ? Math.min(Math.ceil(ms), MAX_TIMER_MS) : undefined;
  },
};

/** Lance's storage keys from several sources, of which the first that has a key wins. Case and `aws_` do not matter. */
export class StorageOptions {
  readonly #sources: readonly (readonly Given[])[];

  private constructor(sources: readonly (readonly Given[])[]) {
    this.#sources = sources;
  }

  /** Their keys have no `storage.` in front. */
  static of(...sources: Options[]): StorageOptions {
    return new StorageOptions(sources.map((source) => normalise(source, 'storage.')));
  }

  /** @internal With a `baseId`, the `base_<id>.` keys of that base path come before all others. */
  static forTable(own: Options, vended: readonly Options[], baseId: number | undefined): StorageOptions {
    const sources = [...vended.map((source) => normalise(source, 'storage.', true)), normalise(own, 'storage.')];
    const scoped = sources.map((source) =>
      source.flatMap((given) => {
        const { base, key } = splitScope(given.key);
        return base !== undefined && base === baseId ? { ...given, key: canonicalKey(key) } : [];
      }),
    );
    return new StorageOptions([...scoped, ...sources]);
  }

  /** For a store other than S3: drops the keys that say `aws_`, and lets those that begin with `prefix` win. */
  forVendor(prefix: string): StorageOptions {
    const rank = ({ key }: Given): number => Number(key.startsWith(prefix));
    const kept = this.#sources.map((source) => source.filter(({ spelling }) => !/\.aws_/i.test(spelling)));
    return new StorageOptions(kept.map((source) => source.sort((a, b) => rank(a) - rank(b))));
  }

  /** Without what a catalog server vended. */
  own(): StorageOptions {
    return new StorageOptions(this.#sources.map((source) => source.filter(({ vended }) => !vended)));
  }

  /** Whether any source gives `setting`. */
  has(setting: Setting): boolean {
    return this.#find([setting]) !== undefined;
  }

  /** Whether the value of any of `settings` comes from a catalog server. */
  isVended(...settings: Setting[]): boolean {
    return settings.some((setting) => this.#find([setting])?.vended);
  }

  /** For settings that name a file, an identity or a route of this machine, which are not a server's to choose. */
  refuseVended(...settings: Setting[]): void {
    const vended = settings.find((setting) => this.isVended(setting));
    if (vended) throw unsupported(`${vended.key} is not supported among the options that a catalog server vends`);
  }

  /** Throws if any of `keys`, which have no `storage.` in front, is given. */
  refuse(keys: readonly string[]): void {
    const given = this.#sources.flat().find(({ key }) => keys.includes(key));
    if (given) throw unsupported(`${given.spelling} is not supported`);
  }

  /** Adds the variables that begin with `prefix`, such as `AWS_`, as the last source. */
  withVariables(variables: Options, prefix: string): StorageOptions {
    const own = Object.entries(variables).filter(([name]) => name.startsWith(prefix));
    return new StorageOptions([...this.#sources, normalise(Object.fromEntries(own), '')]);
  }

  /** Only the first source that has any of `settings`, so that keys which belong together are never mixed. */
  together(...settings: Setting[]): StorageOptions {
    const source = this.#sources.find((candidate) => settings.some((setting) => givenFor(setting, candidate)));
    return new StorageOptions(source ? [source] : []);
  }

  /** The value of `setting`, else of the first of `others` that the same source has, else its default. */
  read<S extends Setting>(setting: S, ...others: Setting[]): SettingValues<{ setting: S }>['setting'] {
    return (this.#given([setting, ...others]) ?? resolveSettings({ setting }, {}).setting) as SettingValues<{
      setting: S;
    }>['setting'];
  }

  /** What no source has comes from `properties`, which is where a `hadoop.` key is, or else from `variables`. */
  readAll<Table extends SettingTable>(
    table: Table,
    properties: Options = {},
    variables: Options = {},
  ): SettingValues<Table> {
    const values = Object.entries(table).map(([name, setting]) => [
      name,
      this.#given([setting]) ?? resolveSettings({ setting }, properties, variables).setting,
    ]);
    return Object.fromEntries(values);
  }

  #given(settings: readonly Setting[]): unknown {
    const given = this.#find(settings);
    return given && parseValue(settings[0].type, given.spelling, given.value);
  }

  #find(settings: readonly Setting[]): Given | undefined {
    return this.#sources.flatMap((source) => settings.flatMap((setting) => givenFor(setting, source) ?? []))[0];
  }
}

/** A key, without `storage.`, in the one spelling by which it is compared. */
export function canonicalKey(spelling: string): string {
  return spelling.toLowerCase().replace(/^aws_/, '');
}

/** Takes `base_3.region` apart. Any other key belongs to no base path. */
export function splitScope(key: string): { base: number | undefined; key: string } {
  const match = /^base_(\d+)\.(.+)$/.exec(key);
  return match ? { base: Number(match[1]), key: match[2] } : { base: undefined, key };
}

/** Whether any of `sources` has a `base_<id>.` key for this base path. */
export function hasOwnOptions(baseId: number | undefined, sources: readonly Options[]): boolean {
  return (
    baseId !== undefined &&
    sources.some((source) => Object.keys(source).some((key) => splitScope(key.toLowerCase()).base === baseId))
  );
}

/** The canonical keys of a `storage.` setting, its own first. Another setting has none. */
export function storageKeysOf(setting: Setting): string[] {
  return spellingsOf(setting).flatMap((key) =>
    key.startsWith('storage.') ? canonicalKey(key.slice('storage.'.length)) : [],
  );
}

function givenFor(setting: Setting, source: readonly Given[]): Given | undefined {
  const keys = storageKeysOf(setting);
  return source.findLast(({ key }) => keys.includes(key));
}

function normalise(source: Options, prefix: string, vended = false): Given[] {
  return Object.entries(source).flatMap(([spelling, value]) =>
    value ? { key: canonicalKey(spelling), spelling: prefix + spelling, value, vended } : [],
  );
}
