import {
  isPennonError,
  joinPath,
  type NamespaceCall,
  type RetryPolicy,
  retry,
  type StorePath,
  tolerating,
} from '@pennon/core/adapter';
import { randomHex, sha256Hex } from './host.js';
import { bytesOf, textOf } from './text.js';

const RENEW_MS = 3000;
/** A lock that is not renewed for this long was left by a process that died. The waiter's clock alone measures it. */
const ABANDONED_MS = 30_000;
const UNTIL_FREE: RetryPolicy = {
  retries: Number.POSITIVE_INFINITY,
  firstMs: 5,
  maxMs: 1000,
  retryIf: (error) => isPennonError(error, 'ObjectAlreadyExists'),
};

/** Runs `work` while no other process empties `folder`, which would otherwise hit the next table to move in. */
export async function whileLocked<T>(
  root: StorePath,
  folder: string,
  call: NamespaceCall,
  work: () => Promise<T>,
): Promise<T> {
  const name = `.lock-${sha256Hex(folder).slice(0, 16)}`;
  const lock = { store: root.store, path: joinPath(root.path, name) };
  const owner = randomHex(16);
  await acquire(lock, owner, call);
  let renewal = Promise.resolve();
  const timer = setInterval(() => {
    renewal = renewal.then(() => lock.store.put(lock.path, bytesOf(`${owner} ${Date.now()}`))).catch(() => {});
  }, RENEW_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    // One that cannot be removed counts as abandoned soon.
    await renewal.then(() => lock.store.delete([lock.path])).catch(() => {});
  }
}

function acquire({ store, path }: StorePath, owner: string, { signal }: NamespaceCall): Promise<void> {
  let seen = { content: owner, since: 0 };
  return retry(UNTIL_FREE, signal, async () => {
    try {
      await store.put(path, bytesOf(owner), { ifAbsent: true });
    } catch (error) {
      const held = await tolerating(['ObjectNotFound'], store.get(path));
      const content = textOf(held?.bytes);
      // A retried request met its own first attempt.
      if (content === owner) return;
      if (content !== seen.content) seen = { content, since: performance.now() };
      else if (held && performance.now() - seen.since > ABANDONED_MS) await store.delete([path]);
      throw error;
    }
  });
}
