import { mkdir, readdir, readFile, rename, rm, stat, unlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** What it takes to go on with a Spark session. */
export interface SessionRecord {
  readonly sessionId: string;
  readonly serverSessionId?: string;
  /** Seals its jobs. */
  readonly key: string;
  /** The names of the files that it has. */
  readonly files: readonly string[];
  /** Known once a task has run. */
  readonly pythonVersion?: string;
}

const SUFFIX = '.v1.json';
/** Spark closes a session that has been idle for an hour. */
const LONGEST_IDLE_MS = 60 * 60_000;

/**
 * Sessions that no process is using. Whoever deletes a record has the session to itself, with its settings. All
 * failures here mean only that a new session is started.
 */
export class KeptSessions {
  constructor(private readonly folder: string) {}

  async take(owner: string): Promise<SessionRecord | undefined> {
    for (const name of await this.#names()) {
      if (!name.startsWith(`${owner}.`)) continue;
      // Under a name of its own first, or the session could be used and kept again between reading and deleting.
      const taken = join(this.folder, `${process.pid}-${name}.taken`);
      try {
        await rename(join(this.folder, name), taken);
        const text = await readFile(taken, 'utf8');
        await unlink(taken);
        return JSON.parse(text);
      } catch {}
    }
    return undefined;
  }

  async keep(owner: string, record: SessionRecord): Promise<boolean> {
    const file = join(this.folder, `${owner}.${record.sessionId}${SUFFIX}`);
    try {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeFile(`${file}.new`, JSON.stringify(record), { mode: 0o600 });
      await rename(`${file}.new`, file);
    } catch {
      return false;
    }
    await Promise.allSettled((await this.#names()).map((name) => removeIfStale(join(this.folder, name))));
    return true;
  }

  async #names(): Promise<string[]> {
    return (await readdir(this.folder).catch(() => [])).filter((name) => name.endsWith(SUFFIX));
  }
}

async function removeIfStale(file: string): Promise<void> {
  if (Date.now() - (await stat(file)).mtimeMs > LONGEST_IDLE_MS) await rm(file);
}
