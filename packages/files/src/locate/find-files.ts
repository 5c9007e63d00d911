import { sep } from 'node:path';
import { PennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { runAhead, type StorePool } from '@pennon/core/internal';
import type { FileOptions } from '../options.js';
import { type ByteSource, type Found, localFile } from '../source.js';
import { type FileWork, hasRoomForFile } from '../work.js';
import {
  type Entry,
  entriesOf,
  isLocal,
  isUri,
  parentOf,
  type Spot,
  spotAt,
  spotIn,
  storesOf,
  TableFinder,
} from './folder.js';
import { isHidden, kindOf, leftOutNote, refuseTableFile, tableAmong, tableRefusal } from './kinds.js';
import { RECEIPT, readReceipt } from './receipt.js';

const WILDCARD = /[*?[{]/;
const MOST_FILES = 200_000;

/** A remote file up to this size is fetched once, where it would take a request for each look at it. */
const KEPT_FILE_BYTES = 1 << 18;

/** An entry that only shows where a table is does not match the glob. */
type Listed = Entry & { readonly isSign?: boolean };

/** Turns files, folders, globs and URIs into the files that they stand for. */
export async function findFiles(
  given: readonly (string | ByteSource)[],
  options: FileOptions,
  work: FileWork,
): Promise<Found[]> {
  // A shell's `out/*` brings along what the writer of the folder left there.
  const named = given.filter(
    (file) => kindOf(lastPartOf(typeof file === 'string' ? file : file.name)) !== 'bookkeeping',
  );
  const found: (readonly Found[])[] = [];
  let finder: Finder | undefined;
  for (const file of named.length > 0 ? named : given) {
    if (typeof file === 'string') finder ??= new Finder(storesOf(options.catalog), options, work);
    found.push(typeof file === 'string' ? await (finder as Finder).find(file) : [file]);
  }
  return found.flat();
}

function lastPartOf(path: string): string {
  return path.slice(path.search(/[^/\\]*$/));
}

/** `part-2` comes before `part-10`. */
function inOrder(entries: readonly Entry[]): Entry[] {
  const keyed = entries.map((entry) => ({
    entry,
    key: entry.path.replace(/\d+/g, (digits) => digits.padStart(20, '0')),
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ entry }) => entry);
}

class Finder {
  readonly #tables: TableFinder;
  readonly #call: { signal?: AbortSignal };
  readonly #told = new Set<string>();

  constructor(
    private readonly stores: StorePool,
    private readonly options: FileOptions,
    private readonly work: FileWork,
  ) {
    this.#tables = new TableFinder(stores, options.signal);
    this.#call = { signal: options.signal };
  }

  /** What exists under the very name comes first, so that `data[1].csv` is no glob. */
  async find(location: string): Promise<Found[]> {
    const spot = await spotAt(this.stores, location);
    const info = spot.path === '' ? undefined : await spot.store.head(spot.path, this.#call);
    // Some tools keep an empty object under the name of each folder.
    if (info && (info.size > 0 || isLocal(spot))) return [await this.#named(spot, info.size)];
    const entries = await this.#collect(entriesOf(spot, this.options.signal), spot);
    if (entries.length > 0) return this.#dataAmong(spot, entries, spot.name);
    const parts = location.split(sep === '/' ? '/' : /[/\\]/);
    const first = parts.findIndex((part, at) => WILDCARD.test(part) && !(isUri(location) && at === 2));
    if (first === -1) throw invalidInput(`${spot.name}: no such file, and no folder with files in it`);
    const base = await spotAt(this.stores, first === 0 ? '.' : parts.slice(0, first).join('/') || '/');
    const patterns = parts.slice(first).filter((part) => part !== '' && part !== '.');
    const matches = await this.#collect(this.#matches(base, '', patterns), base);
    const glob = isUri(location) ? `${base.name}/${patterns.join('/')}` : location;
    if (matches.length === 0) throw invalidInput(`${glob}: no such file, and none that matches`);
    return this.#dataAmong(base, matches, glob);
  }

  /** Whoever names a file of a table gets it, and is told. */
  async #named(spot: Spot, size: number): Promise<Found> {
    const table = spot.path.endsWith('.parquet') && (await this.#tables.around(parentOf(spot)));
    if (table && !this.#told.has(table.root)) {
      this.#told.add(table.root);
      this.options.onNotice?.(`${spot.name}: read by itself, although ${tableRefusal(table).message}`);
    }
    return isLocal(spot) && !isUri(spot.name) ? localFile(spot.name) : this.#open(spot, size);
  }

  /** Refuses them if any lies in a table. */
  async #collect(entries: AsyncIterable<Listed>, folder: Spot): Promise<Entry[]> {
    const [all, signs] = [new Map<string, Entry>(), new Map<string, string>()];
    for await (const entry of entries) {
      if (entry.isSign) signs.set(tableAmong('', entry.path)?.root.slice(1) ?? '', entry.path);
      else refuseTableFile(folder.name, entry.path);
      if (!entry.isSign && all.set(entry.path, entry).size > MOST_FILES)
        throw new PennonError('ResourceExhausted', `${folder.name} holds over ${MOST_FILES} files. Read it in parts`);
      await this.work.yielder.step();
    }
    for (const path of signs.size > 0 ? all.keys() : []) {
      for (let end = 0; end >= 0; end = path.indexOf('/', end + 1))
        refuseTableFile(folder.name, signs.get(path.slice(0, end)) ?? '');
      await this.work.yielder.step();
    }
    return [...all.values()];
  }

  /** A folder that matches stands for all that is in it. `**` is any number of folders. */
  async *#matches(base: Spot, prefix: string, [pattern, ...rest]: readonly string[]): AsyncGenerator<Listed> {
    const folder = prefix === '' ? base : spotIn(base, prefix.slice(0, -1));
    if (pattern !== undefined && pattern !== '**') {
      const matches = (await import('./glob.js')).nameMatcher(pattern);
      const { files, folders } = await folder.store.listFolder(folder.path, this.#call);
      for (const name of rest.length === 0 ? files : []) {
        if (matches(name)) yield { path: prefix + name };
        await this.work.yielder.step();
      }
      for (const name of folders) {
        if (tableAmong('', `${name}/`)) yield { path: `${prefix}${name}/`, isSign: true };
        if (matches(name) && !isHidden(`${name}/`)) yield* this.#matches(base, `${prefix}${name}/`, rest);
        await this.work.yielder.step();
      }
      return;
    }
    const matches = (await import('./glob.js')).pathMatcher(['**', ...rest]);
    for await (const { path, size } of entriesOf(folder, this.options.signal)) {
      if (matches(path)) yield { path: prefix + path, size };
      else if (tableAmong('', path)) yield { path: prefix + path, isSign: true };
      await this.work.yielder.step();
    }
  }

  async #dataAmong(folder: Spot, entries: readonly Entry[], name: string): Promise<Found[]> {
    const [data, others] = [[] as Entry[], [] as string[]];
    const roots = new Set<string>();
    for (const entry of entries) {
      const kind = entry.path.endsWith('/') && kindOf(entry.path) === 'data' ? 'other' : kindOf(entry.path);
      if (kind === 'other') others.push(entry.path);
      else if (kind === 'data') {
        data.push(entry);
        roots.add(/^.*?(?=(?:^|\/)(?:[^/=]+=[^/]*\/|[^/]*$))/s.exec(entry.path)?.[0] ?? '');
      }
      await this.work.yielder.step();
    }
    // A whole folder has shown all that is in it, but a glob has not.
    for (const root of name === folder.name ? [''] : roots) {
      const table = await this.#tables.around(spotIn(folder, root));
      if (table) throw tableRefusal(table);
    }
    const hasReceipt = entries.some(({ path }) => path === RECEIPT);
    const receipt = hasReceipt ? await readReceipt(spotIn(folder, RECEIPT), this.#call) : undefined;
    const exported = receipt && data.every(({ path }) => path.includes(receipt.id)) ? receipt.schema : undefined;
    // JSON Lines without rows are no bytes at all.
    if (exported && receipt?.rows === 0 && data[0]?.path.includes('.jsonl'))
      return [
        { name, size: 2, read: async (start, end) => Buffer.from('[]').subarray(start, end), origin: { exported } },
      ];
    const open = async ({ path, size }: Entry): Promise<[string, Found]> => [
      path,
      await this.#open(spotIn(folder, path), size),
    ];
    const found: Found[] = [];
    for await (const [path, source] of runAhead(inOrder(data), open, hasRoomForFile)) {
      if (source.size > 0) found.push({ ...source, origin: { below: path, exported } });
      else others.push(path);
    }
    if (found.length === 0) throw invalidInput(`${name} holds no data files`);
    if (others.length > 0) this.options.onNotice?.(leftOutNote(name, others.sort()));
    return found;
  }

  async #open(spot: Spot, listedSize: number | undefined): Promise<Found> {
    const { store, path, name } = spot;
    if (isLocal(spot)) {
      this.stores.checkFile(store.uriOf(path));
      return localFile(store.uriOf(path), name);
    }
    const size = listedSize ?? (await store.head(path, this.#call))?.size;
    if (size === undefined) throw invalidInput(`${name}: no such file`);
    const read: ByteSource['read'] = async (start, end) =>
      (await store.getRanges(path, [{ start, end }], this.#call))[0];
    if (size === 0 || size > KEPT_FILE_BYTES || !this.work.keep(size)) return { name, size, read };
    const bytes = await read(0, size);
    return { name, size, read: async (start, end) => bytes.subarray(start, end) };
  }
}
