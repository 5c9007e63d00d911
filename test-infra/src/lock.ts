import { mkdirSync, readlinkSync, symlinkSync, unlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { cacheFile } from './folders.js';
import { identify, isRunning, type ProcessId } from './processes.js';

/** Runs `task` while no other process or call holds the lock `name`. A dead holder's lock is taken over. */
export async function withLock<T>(name: string, task: () => Promise<T>): Promise<T> {
  mkdirSync(cacheFile('locks'), { recursive: true });
  const lock = cacheFile('locks', name);
  const self = JSON.stringify(identify(process.pid));
  while (!tryLock(lock, self)) {
    const holder = holderOf(lock);
    if (holder && !isRunning(JSON.parse(holder) as ProcessId) && holderOf(lock) === holder) unlinkSync(lock);
    else await sleep(250);
  }
  try {
    return await task();
  } finally {
    unlinkSync(lock);
  }
}

/** A symbolic link is made, with its text, in one step. */
function tryLock(lock: string, holder: string): boolean {
  try {
    symlinkSync(holder, lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return false;
  }
}

function holderOf(lock: string): string | undefined {
  try {
    return readlinkSync(lock);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    return undefined;
  }
}
