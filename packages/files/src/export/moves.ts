import { PennonError } from '@pennon/core';
import { joinPath, type StorePath } from '@pennon/core/adapter';
import { settleAll } from '@pennon/core/store';
import { parentOf } from '../locate/folder.js';
import { UNFINISHED_MARKER } from '../locate/kinds.js';
import { RECEIPT } from '../locate/receipt.js';
import { chunksOf } from '../source.js';

type Store = StorePath['store'];

/** Spark, pyarrow and we ourselves pass over what starts like this. */
export const STAGING = '_exporting-';
const MOVES_AT_ONCE = 16;

export async function writeObject(
  { store, path }: StorePath,
  chunks: AsyncIterable<Uint8Array>,
  onBytes: (bytes: number) => void,
  call: { signal?: AbortSignal },
): Promise<void> {
  const writer = await store.createWriter(path, call);
  try {
    for await (const chunk of chunks) {
      onBytes(chunk.length);
      await writer.write([chunk]);
    }
    await writer.finish();
  } catch (error) {
    await writer.abort();
    throw error;
  }
}

/** Moves a file where the store can, and otherwise copies it. */
export async function promote(store: Store, from: string, to: string): Promise<void> {
  if (store.moveFolder) return store.moveFolder(from, to);
  const info = await store.head(from);
  if (!info) throw new PennonError('Io', `${store.uriOf(from)} was removed while the export was written`);
  if (await store.copy?.(info, to)) return;
  const read = async (start: number, end: number): Promise<Uint8Array> =>
    (await store.getRanges(from, [{ start, end }]))[0];
  await writeObject({ store, path: to }, chunksOf({ name: from, size: info.size, read }), () => undefined, {});
}

/** For a store that can rename. Between its two steps there is nothing at `to`, but never a part of either. */
export async function swap(store: Store, from: string, to: string, aside: string): Promise<void> {
  const { files, folders } = await store.listFolder(parentOf({ store, path: to }).path);
  const name = to.slice(to.lastIndexOf('/') + 1);
  const existed = files.includes(name) || folders.includes(name);
  if (existed) await promote(store, to, aside);
  try {
    await promote(store, from, to);
  } catch (error) {
    if (existed) await promote(store, aside, to);
    throw error;
  }
  if (existed) await (files.includes(name) ? store.delete([aside]) : store.deleteFolder(aside));
}

/**
 * An object store cannot change many files in one step. While they change, the folder has a marker, for which we refuse
 * to read it, and lacks the `_SUCCESS` that Hadoop's users wait for.
 */
export async function promoteAll(
  { store, path }: StorePath,
  staged: string,
  { names, old, receipt }: { names: readonly string[]; old: readonly string[]; receipt: Uint8Array },
): Promise<void> {
  const within = (name: string): string => joinPath(path, name);
  const oldReceipt = old.includes(RECEIPT) ? (await store.get(within(RECEIPT))).bytes : undefined;
  await store.put(within(UNFINISHED_MARKER), new Uint8Array(0));
  try {
    await store.delete([within(RECEIPT)]);
    for (let start = 0; start < names.length; start += MOVES_AT_ONCE) {
      const some = names.slice(start, start + MOVES_AT_ONCE);
      await settleAll(some.map((name) => promote(store, joinPath(staged, name), within(name))));
    }
  } catch (error) {
    await store.delete(names.map(within));
    if (oldReceipt) await store.put(within(RECEIPT), oldReceipt);
    if (!old.includes(UNFINISHED_MARKER)) await store.delete([within(UNFINISHED_MARKER)]);
    throw error;
  }
  await store.delete(old.filter((name) => name !== UNFINISHED_MARKER && !name.endsWith('/')).map(within));
  await store.put(within(RECEIPT), receipt);
  await store.delete([within(UNFINISHED_MARKER)]);
}
