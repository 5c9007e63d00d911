import { homedir } from 'node:os';
import { join } from 'node:path';
import { sparkEngine } from '@pennon/spark';
import type { EngineFactory } from '@pennon/sql/engine';

/** Each run leaves its Spark sessions to the next, whose tasks then need no upload and no new processes. */
export function remoteEngine(address: string): EngineFactory {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return sparkEngine(address, { sessionFolder: join(cache, 'pennon', 'spark-sessions') });
}
