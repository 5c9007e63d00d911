import { stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { isPennonError, type Table } from '@pennon/core';
import { invalidInput, messageOf, refuseUnknownSettings, type SettingTable } from '@pennon/core/adapter';
import { readSettings, WRITE_SETTINGS } from '@pennon/core/internal';
import {
  type EmbeddingOptions,
  folderSource,
  type LocalEmbedderOptions,
  localEmbedder,
  type OpenAiEmbedderOptions,
  openAiEmbedder,
  type Source,
  type StreamOptions,
  type TableTarget,
  type Transform,
  tableSink,
  tableSource,
} from '@pennon/stream';
import * as settings from '@pennon/stream/internal';
import { KAFKA_SETTINGS } from '@pennon/stream-kafka/internal';
import type { Pairs } from '../flags.js';
import type { ReadingFlags } from '../reading-flags.js';
import type { Session, Target } from '../session.js';

export interface StreamFlags extends ReadingFlags {
  readonly option?: Pairs;
  readonly property?: Pairs;
  readonly transform?: string;
  readonly profile?: true;
  readonly log: 'text' | 'json';
}

/** The `-o` pairs. Each part of a stream takes its own, and one that no part took would have had no effect. */
class GivenOptions {
  private readonly left: Set<string>;

  constructor(readonly pairs: Pairs) {
    this.left = new Set(Object.keys(pairs));
    const byKey = [...settings.TEXT_SETTINGS, KAFKA_SETTINGS]
      .flatMap((table) => Object.values(table))
      .map((setting) => [setting.key, setting]);
    refuseUnknownSettings(pairs, [Object.fromEntries(byKey), WRITE_SETTINGS], 'stream option');
  }

  /** By their names in the library, which takes them as text too. They are checked here, to be refused by their keys. */
  take<Options extends object = object>(table: SettingTable): Options {
    const given = Object.entries(table).filter(([, { key }]) => this.left.delete(key));
    readSettings(table, Object.fromEntries(given.map(([, { key }]) => [key, this.pairs[key]])));
    return Object.fromEntries(given.map(([name, { key }]) => [name, this.pairs[key]])) as Options;
  }

  refuse(table: SettingTable, reason: string): void {
    const idle = Object.values(table).find(({ key }) => this.left.has(key));
    if (idle) throw invalidInput(`-o ${idle.key} ${reason}`);
  }

  rest(): Pairs {
    return Object.fromEntries([...this.left].map((key) => [key, this.pairs[key]]));
  }
}

export async function streamOptions(
  session: Session,
  table: string,
  from: string,
  { option = {}, property: properties, transform, profile, log, partitions, ...flags }: StreamFlags,
): Promise<StreamOptions> {
  // Commander makes `partitions` true unless it is turned off.
  const reading = partitions ? flags : { ...flags, partitions };
  const given = new GivenOptions(option);
  const target = await session.table(table);
  const { mergeSchema = flags.mergeSchema } = readSettings(WRITE_SETTINGS, {
    ...(option.merge_schema && { merge_schema: option.merge_schema }),
  });
  const source = await sourceOf(session, from, target, given, reading, { properties, mergeSchema });
  const run = given.take(settings.RUN_SETTINGS);
  const sink = tableSink({
    ...given.take({ ...settings.SINK_SETTINGS, ...settings.UPSERT_SETTINGS }),
    embedding: await embeddingOf(session, target, given),
    writeOptions: { ...readSettings(WRITE_SETTINGS, given.rest()), ...(flags.mergeSchema && { mergeSchema: true }) },
    catalog: target.catalog,
    table: tableTargetOf(target),
    properties,
  });
  return {
    ...run,
    source,
    sink,
    transform: transform === undefined ? undefined : await transformIn(transform),
    signal: session.signal,
  };
}

async function transformIn(file: string): Promise<Transform> {
  const loaded: { default?: unknown } = await import(pathToFileURL(file).href).catch((error: unknown) => {
    throw invalidInput(`--transform cannot load ${file}: ${messageOf(error)}`);
  });
  if (typeof loaded.default === 'function') return loaded.default as Transform;
  throw invalidInput(`--transform needs a module whose default export is a function, and ${file} has none`);
}

function tableTargetOf({ id, path }: Target): TableTarget {
  return path === undefined ? id : { path };
}

/** For an option that names a table beside the stream's own. */
async function sideTableOf(
  session: Session,
  { catalog }: Target,
  key: string,
  name: string | undefined,
): Promise<TableTarget | undefined> {
  if (name === undefined) return undefined;
  const side = await session.table(name);
  if (side.path === undefined && side.catalog !== catalog)
    throw invalidInput(`-o ${key} must be in the catalog of the stream's table`);
  return tableTargetOf(side);
}

async function embeddingOf(
  session: Session,
  target: Target,
  given: GivenOptions,
): Promise<EmbeddingOptions | undefined> {
  const { EMBEDDING_SETTINGS, LOCAL_MODEL_SETTINGS, OPENAI_SETTINGS } = settings;
  if (given.pairs.embedModel === undefined) {
    for (const table of [EMBEDDING_SETTINGS, LOCAL_MODEL_SETTINGS, OPENAI_SETTINGS])
      given.refuse(table, 'needs -o embedModel');
    return undefined;
  }
  const embedder =
    given.pairs.embedUrl === undefined
      ? localEmbedder(given.take<LocalEmbedderOptions>(LOCAL_MODEL_SETTINGS))
      : openAiEmbedder(given.take<OpenAiEmbedderOptions>(OPENAI_SETTINGS));
  given.refuse(OPENAI_SETTINGS, 'needs -o embedUrl');
  given.refuse(LOCAL_MODEL_SETTINGS, 'is for a local model, not for one at embedUrl');
  const { longTextTable: name, deadLetterTable } = given.pairs;
  if (name !== undefined && name === deadLetterTable)
    throw invalidInput('-o longTextTable and -o deadLetterTable have different columns, so each needs its own table');
  const longTextTable = await sideTableOf(session, target, 'longTextTable', name);
  return { ...given.take(EMBEDDING_SETTINGS), embedder, longTextTable };
}

async function sourceOf(
  session: Session,
  from: string,
  target: Target,
  given: GivenOptions,
  files: ReadingFlags,
  ofTable: Pick<ReadingFlags, 'properties' | 'mergeSchema'>,
): Promise<Source> {
  if (isTopic(from)) return topicSourceOf(session, from, target, given, { ...files, mergeSchema: ofTable.mergeSchema });
  given.refuse(KAFKA_SETTINGS, `is for a Kafka topic, and ${from} does not start with kafka://`);
  const table = await tableAt(session, from);
  if (table !== undefined) {
    given.refuse(settings.FOLDER_SETTINGS, `is for a folder, but ${from} is a table`);
    if (Object.keys(files).length > 0)
      throw invalidInput(`The flags for reading files are for a folder, but ${from} is a table`);
    return tableSource(table, given.take(settings.TABLE_SOURCE_SETTINGS));
  }
  given.refuse(settings.TABLE_SOURCE_SETTINGS, `is for a table, but ${from} is a folder`);
  const deadLetterTable = await sideTableOf(session, target, 'deadLetterTable', given.pairs.deadLetterTable);
  return folderSource(from, {
    ...given.take(settings.FOLDER_SETTINGS),
    files: { ...files, ...ofTable },
    deadLetterTable,
  });
}

export function isTopic(source: string): boolean {
  return /^kafka:/i.test(source);
}

async function topicSourceOf(
  session: Session,
  from: string,
  target: Target,
  given: GivenOptions,
  json: ReadingFlags,
): Promise<Source> {
  const { kafkaSource } = await import('@pennon/stream-kafka');
  const options = given.take({ ...KAFKA_SETTINGS, deadLetterTable: settings.FOLDER_SETTINGS.deadLetterTable });
  given.refuse(settings.FOLDER_SETTINGS, 'is for a folder, not for a Kafka topic');
  given.refuse(settings.TABLE_SOURCE_SETTINGS, 'is for a table, not for a Kafka topic');
  const deadLetterTable = await sideTableOf(session, target, 'deadLetterTable', given.pairs.deadLetterTable);
  return kafkaSource(from, { ...options, json, deadLetterTable });
}

/** Undefined for a folder of files. A local folder comes before a table of the same name. */
async function tableAt(session: Session, from: string): Promise<Table | undefined> {
  const local = await stat(from).catch(() => undefined);
  if (local?.isFile()) throw invalidInput(`${from} is a file. Stream its folder, or use load`);
  try {
    return await session.open(await session.table(local ? `${from}/` : from));
  } catch (error) {
    if (!isPennonError(error, 'TableNotFound', 'NamespaceNotFound')) throw error;
    if (local || from.includes('://')) return undefined;
    throw invalidInput(`${from} is neither a folder nor a table`);
  }
}
