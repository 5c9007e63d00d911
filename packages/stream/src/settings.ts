// Every option of a stream that can be given as text. Parsing and the help of `pennon stream` come from these tables.
import {
  booleanType,
  choiceType,
  integerType,
  listType,
  type SettingTable,
  textType,
  type ValueType,
} from '@pennon/core/adapter';
import { ageType } from '@pennon/core/internal';

/** A number is the interval in milliseconds. */
export type Trigger = 'adaptive' | 'availableNow' | number;

/** The longest wait that a timer takes. */
const LONGEST_MS = 2 ** 31 - 1;

const durationType: ValueType<number> = {
  name: 'duration',
  expected: 'a duration with its unit, as in 500ms or 30 seconds',
  quotable: true,
  parse(value) {
    const ms = ageType.parse(typeof value === 'string' ? value.replace(/milliseconds?/, 'ms') : value);
    return ms !== undefined && ms <= LONGEST_MS ? ms : undefined;
  },
};

const namedTrigger = choiceType({ adaptive: 'adaptive', availableNow: 'availableNow' });

const triggerType: ValueType<Trigger> = {
  name: 'trigger',
  expected: 'adaptive, availableNow, or an interval such as 30 seconds',
  quotable: true,
  parse(value) {
    const interval =
      typeof value === 'string'
        ? value.replace(/^processingTime\s*[=:]\s*/i, '')
        : (value as { processingTime?: unknown } | null)?.processingTime;
    return namedTrigger.parse(value) ?? durationType.parse(interval);
  },
};

export const RUN_SETTINGS = {
  trigger: {
    key: 'trigger',
    type: triggerType,
    default: 'adaptive',
    description:
      'When a batch starts: at an interval such as `30 seconds`, `availableNow` to drain and stop, or `adaptive`.',
  },
  maxFilesPerTrigger: {
    key: 'maxFilesPerTrigger',
    type: integerType(1),
    default: '1000',
    description: 'The most files, or fragments of a table, in one batch.',
  },
  checkpointLocation: {
    key: 'checkpointLocation',
    type: textType,
    whenUnset: "in the table's folder",
    description: "A folder of this stream's own, where each batch's inputs are fixed before it runs.",
  },
  sourceName: {
    key: 'sourceName',
    type: textType,
    whenUnset: 'its location',
    description: 'What the checkpoint knows the source by. Give the old location after moving a source.',
  },
} satisfies SettingTable;

export const SINK_SETTINGS = {
  queryId: { key: 'queryId', type: textType, default: 'default', description: "The stream's identity in the table." },
  compactEvery: {
    key: 'compactEvery',
    type: integerType(0),
    default: '100',
    description: 'Small fragments are merged after this many batches. 0 turns that off.',
  },
  maxRetries: {
    key: 'maxRetries',
    type: integerType(0),
    default: '8',
    description: 'How often a failed embedding request, or `foreachBatch` function, is tried again.',
  },
  retryDelay: {
    key: 'retryDelay',
    type: durationType,
    default: '500ms',
    description: 'The longest wait before the first retry. It doubles each time, up to a minute.',
  },
} satisfies SettingTable;

export const UPSERT_SETTINGS = {
  upsertOn: {
    key: 'upsertOn',
    type: listType,
    whenUnset: 'append',
    description: 'Key columns. A row replaces the one with the same key.',
  },
  applyChanges: {
    key: 'applyChanges',
    type: booleanType,
    whenUnset: 'true for a change feed with upsertOn',
    description: "A row's `_change_type` says whether its key is written or deleted.",
  },
} satisfies SettingTable;

export const FOLDER_SETTINGS = {
  settleTime: {
    key: 'settleTime',
    type: durationType,
    default: '1s',
    description: 'A file is read once it has not changed for this long.',
  },
  deadLetterTable: {
    key: 'deadLetterTable',
    type: textType,
    whenUnset: 'stop the stream',
    description: 'A table that lists the files that could not be read.',
  },
} satisfies SettingTable;

export const TABLE_SOURCE_SETTINGS = {
  skipChangeCommits: {
    key: 'skipChangeCommits',
    type: booleanType,
    default: 'false',
    description: "Passes over a source table's deletes, updates and overwrites, where otherwise they stop the stream.",
  },
  readChangeFeed: {
    key: 'readChangeFeed',
    type: booleanType,
    default: 'false',
    description: "Follows a source table's deletes and updates too. With `upsertOn`, the stream's table gets the same.",
  },
  startingVersion: {
    key: 'startingVersion',
    type: integerType(0),
    whenUnset: 'the rows that it has now',
    description: 'The first version of a source table whose changes a new stream reads.',
  },
} satisfies SettingTable;

export const EMBEDDING_SETTINGS = {
  textColumn: { key: 'textColumn', type: textType, default: 'text', description: 'The column that is embedded.' },
  vectorColumn: { key: 'vectorColumn', type: textType, default: 'vector', description: 'The column of the vectors.' },
  batchSize: {
    key: 'embedBatchSize',
    type: integerType(1),
    default: '32',
    description: 'The most texts in one request to the embedder.',
  },
  concurrency: { key: 'embedConcurrency', type: integerType(1), default: '4', description: 'Requests in flight.' },
  longText: {
    key: 'longText',
    type: choiceType({ cut: 'cut', deadLetter: 'deadLetter', fail: 'fail' }),
    whenUnset: 'cut, or deadLetter with a longTextTable',
    description: "What becomes of a text over the model's limit.",
  },
  longTextTable: {
    key: 'longTextTable',
    type: textType,
    description: 'A table that lists such texts, whose rows get a null vector.',
  },
} satisfies SettingTable;

const model = {
  key: 'embedModel',
  type: textType,
  required: true,
  description: 'Turns embedding on. A Hugging Face model that runs here, or with `embedUrl` the name of one there.',
} as const;

export const OPENAI_SETTINGS = {
  model,
  url: {
    key: 'embedUrl',
    type: textType,
    required: true,
    description: 'The base URL of an OpenAI-compatible API, which usually ends in `/v1`.',
  },
  apiKey: {
    key: 'embedApiKey',
    type: textType,
    variable: 'PENNON_EMBED_API_KEY',
    description: 'Sent as a bearer token.',
  },
  dimensions: {
    key: 'embedDimensions',
    type: integerType(1),
    description: 'Asks the endpoint for vectors of this length.',
  },
  timeout: { key: 'embedTimeout', type: durationType, default: '60s', description: 'The longest wait for one answer.' },
} satisfies SettingTable;

export const LOCAL_MODEL_SETTINGS = {
  model,
  cacheDir: {
    key: 'modelCacheDir',
    type: textType,
    whenUnset: 'in the folder of its package',
    description: "Where a local model's files are kept.",
  },
  offline: {
    key: 'modelOffline',
    type: booleanType,
    default: 'false',
    description: 'Never downloads a local model.',
  },
  pooling: {
    key: 'modelPooling',
    type: choiceType({ mean: 'mean', cls: 'cls' }),
    default: 'mean',
    description: "How a local model's token vectors become one. The model's card says which.",
  },
} satisfies SettingTable;

export const TEXT_SETTINGS: readonly SettingTable[] = [
  RUN_SETTINGS,
  SINK_SETTINGS,
  UPSERT_SETTINGS,
  FOLDER_SETTINGS,
  TABLE_SOURCE_SETTINGS,
  LOCAL_MODEL_SETTINGS,
  OPENAI_SETTINGS,
  EMBEDDING_SETTINGS,
];
