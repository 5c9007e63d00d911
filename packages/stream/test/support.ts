import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { folderSource, logSource, runStream, tableSink } from '@pennon/stream';
import { onTestFinished } from 'vitest';

/** A catalog and an inbox that last for one test. */
export async function workspace(properties = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-stream-'));
  const inbox = join(folder, 'inbox');
  const catalogs = [];
  onTestFinished(async () => {
    await Promise.all(catalogs.map((each) => each.close()));
    rmSync(folder, { recursive: true, force: true });
  });
  /** Another catalog on the same folder shares nothing with the first, like another process. */
  const connect = async () => {
    catalogs.push(await openCatalog({ impl: dir, root: join(folder, 'lake'), syncWrites: false, ...properties }));
    return catalogs.at(-1);
  };
  const catalog = await connect();
  mkdirSync(inbox);
  let clock = 1_700_000_000;
  /** Each file is newer than the one before, and old enough to have settled. */
  const drop = (name, content) => {
    const path = join(inbox, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    utimesSync(path, ++clock, clock);
    return path;
  };
  const events = [];
  const onEvent = (event) => events.push(event);
  return {
    folder,
    inbox,
    catalog,
    connect,
    drop,
    events,
    onEvent,
    dropIds: (...ids) => ids.map((id) => drop(`${id}.csv`, `id,text\n${id},text ${id}\n`)),
    eventsOf: (type) => events.filter((event) => event.type === type),
    rows: async (table = 'docs') => (await catalog.openTable(table)).scan().toArray(),
    ids: async (table = 'docs') =>
      (await (await catalog.openTable(table)).scan({ columns: ['id'] }).toArray()).map(({ id }) => Number(id)),
    drain: ({ sink = {}, folder: options = {}, ...rest } = {}) =>
      runStream({
        source: folderSource(inbox, options),
        sink: 'write' in sink ? sink : tableSink({ catalog, table: 'docs', ...sink }),
        trigger: 'availableNow',
        onEvent,
        ...rest,
      }),
  };
}

export function range(count, from = 0) {
  return Array.from({ length: count }, (_, at) => from + at);
}

export function docs(...ids) {
  return ids.map((id) => ({ id, text: `text ${id}` }));
}

export function arrayLog(entries) {
  return logSource({
    name: 'entries',
    next: async (after = 0, { limit }) =>
      after < entries.length ? Math.min(entries.length, after + limit) : undefined,
    read: (after = 0, end) => entries.slice(after, end),
  });
}

/** The vector of `text 7` is [7, 1]. `before` runs ahead of each answer, and may throw or wait. */
export function countingEmbedder(before = (_texts) => undefined) {
  const requests = [];
  return {
    requests,
    async embed(texts) {
      requests.push(texts);
      await before(texts);
      return texts.map((text) => [Number(text.replace(/\D/g, '')), 1]);
    },
  };
}

/** Runs an endless stream until `stop`, which fails if the stream did. */
export function inBackground(start) {
  const controller = new AbortController();
  const ended = start(controller.signal).catch((error) => error);
  const stop = async () => {
    controller.abort();
    const error = await ended;
    if (error?.code !== 'Aborted') throw error;
  };
  onTestFinished(() => controller.abort());
  return stop;
}

export const SOON = { timeout: 30_000, interval: 20 };
