import {
  booleanType,
  integerType,
  invalidInput,
  resolveSettings,
  type SettingTable,
  type SettingValues,
  sizeType,
  type ValueType,
} from '@pennon/core/adapter';
import { nearestName, parseValue, patternType } from '@pennon/core/internal';
import { notSupported } from '../syntax/cursor.js';
import { findZone, type Zone } from '../values/zone.js';
import { propertiesType } from './commit-properties.js';

const thresholdType: ValueType<number> = {
  ...sizeType(0),
  expected: `${sizeType(0).expected}, or -1`,
  parse: (value) => (/^-1b?$/.test(String(value).trim()) ? -1 : sizeType(0).parse(value)),
};

const zoneType: ValueType<Zone> = {
  name: 'time zone',
  expected: 'a region such as Europe/Oslo, or an offset such as +02:00',
  quotable: true,
  parse: (value) => findZone(String(value)),
};

export const SQL_SETTINGS = {
  compressed: {
    key: 'spark.sql.inMemoryColumnarStorage.compressed',
    type: booleanType,
    default: 'true',
    description: '`CACHE TABLE` picks a codec for each column from its data.',
  },
  batchSize: {
    key: 'spark.sql.inMemoryColumnarStorage.batchSize',
    type: integerType(1, 2 ** 30),
    default: '10000',
    description: 'Rows in a cached batch. DuckDB rounds it up to a multiple of 2,048.',
  },
  autoBroadcastJoinThreshold: {
    key: 'spark.sql.autoBroadcastJoinThreshold',
    type: thresholdType,
    default: '10MB',
    description: 'A joined table whose files are smaller is read once and held in memory. -1 turns that off.',
  },
  shufflePartitions: {
    key: 'spark.sql.shuffle.partitions',
    type: integerType(1),
    default: '200',
    description: 'Partitions of a shuffle. It acts only on Spark.',
  },
  tungstenEnabled: {
    key: 'spark.sql.tungsten.enabled',
    type: booleanType,
    default: 'true',
    description: 'Passed on to Spark. It has no effect on the embedded engine.',
  },
  timeZone: {
    key: 'spark.sql.session.timeZone',
    type: zoneType,
    default: 'UTC',
    description: 'The zone in which timestamps are parsed, split into fields and printed.',
  },
  ansiEnabled: {
    key: 'spark.sql.ansi.enabled',
    type: booleanType,
    default: 'true',
    description: 'Overflow and bad casts are errors. `false` is refused.',
  },
  commitProperties: {
    key: 'spark.sql.lance.commit_properties',
    type: propertiesType,
    default: '{}',
    description: 'Recorded with each commit, for `DESCRIBE HISTORY` and for Lance.',
  },
  userMetadata: {
    key: 'spark.databricks.delta.commitInfo.userMetadata',
    type: patternType(/^/, 'text'),
    default: '',
    description: 'Recorded with each commit, as the property `userMetadata`.',
  },
} satisfies SettingTable;

export const SPARK_ONLY_KEYS: readonly string[] = [
  SQL_SETTINGS.shufflePartitions.key,
  SQL_SETTINGS.tungstenEnabled.key,
];

const byText = new WeakMap<object, Settings>();

/** The SQL settings at one moment. A statement keeps the ones that it started with. */
export class Settings {
  readonly values: SettingValues<typeof SQL_SETTINGS>;
  /** Every key, with its value as it was written. */
  readonly text: Readonly<Record<string, string>>;

  constructor(given: Readonly<Record<string, string>> = {}) {
    const defaults = Object.values(SQL_SETTINGS).map((setting) => [setting.key, setting.default]);
    this.text = { ...Object.fromEntries(defaults), ...given };
    this.values = resolveSettings(SQL_SETTINGS, this.text);
    if (!this.values.ansiEnabled)
      throw notSupported(`${SQL_SETTINGS.ansiEnabled.key}=false`, 'Use try_cast and the other try_ functions');
    byText.set(this.text, this);
  }

  /** `text` is plain data, and so is how settings reach another process. */
  static of(text: Settings['text']): Settings {
    return byText.get(text) ?? new Settings(text);
  }

  get(spelling: string): string {
    return this.text[settingOf(spelling).key];
  }

  with(spelling: string, value: unknown): Settings {
    const { key, type } = settingOf(spelling);
    parseValue<unknown>(type, spelling, value);
    return new Settings({ ...this.text, [key]: String(value) });
  }
}

/** By its key, or by its camelCase twin. */
export function settingOf(spelling: string): (typeof SQL_SETTINGS)[keyof typeof SQL_SETTINGS] {
  const found = Object.entries(SQL_SETTINGS).find(([name, { key }]) => spelling === name || spelling === key);
  if (found !== undefined) return found[1];
  const keys = Object.values(SQL_SETTINGS).map(({ key }) => key);
  const nearest = nearestName(spelling, keys);
  throw invalidInput(
    `The setting '${spelling}' is not supported. ${nearest ? `Did you mean '${nearest}'?` : `Known: ${keys.join(', ')}`}`,
  );
}
