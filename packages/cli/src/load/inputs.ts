import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Catalog } from '@pennon/core';
import { inContext, throwIfAborted } from '@pennon/core/adapter';
import { backendOf } from '@pennon/core/internal';
import { type ByteSource, localFile } from '@pennon/files';

/**
 * Files are read more than once, so standard input (`-`) and pipes wait in a temporary folder while `work` runs. Like
 * them, a local file that the user names is theirs to give, whatever the catalog's `allowed_locations`.
 */
export async function withInputs<T>(
  paths: readonly string[],
  catalog: Catalog,
  signal: AbortSignal,
  work: (sources: (string | ByteSource)[]) => Promise<T>,
): Promise<T> {
  let folder: string | undefined;
  try {
    const sources: (string | ByteSource)[] = [];
    const isConfined = backendOf(catalog).environment.stores.allowed !== undefined;
    for (const path of paths) {
      const found = await stat(path).catch(() => undefined);
      if (path !== '-' && !found?.isFIFO() && !found?.isSocket()) {
        sources.push(isConfined && found?.isFile() ? await localFile(path) : path);
        continue;
      }
      folder ??= await mkdtemp(join(tmpdir(), 'pennon-'));
      sources.push(await spool(path, join(folder, String(sources.length)), signal));
    }
    return await work(sources);
  } finally {
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }
}

async function spool(path: string, copy: string, signal: AbortSignal): Promise<ByteSource> {
  const isStandardInput = path === '-' || path === '/dev/stdin';
  const name = isStandardInput ? 'standard input' : path;
  try {
    await pipeline(isStandardInput ? process.stdin : createReadStream(path), createWriteStream(copy), { signal });
  } catch (error) {
    throwIfAborted(signal);
    throw inContext(`Cannot read ${name}`, error, 'Io');
  }
  return localFile(copy, name);
}
