import { readFile, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const HISTORY_SIZE = 1000;

/** Empty where the user has turned history off. */
function historyFile(): string {
  return process.env.PENNON_HISTORY ?? join(homedir(), '.pennon_history');
}

/** Newest first, as readline keeps it. */
export async function readHistory(): Promise<string[]> {
  const text = await readFile(historyFile(), 'utf8').catch(() => '');
  return text.split('\n').filter(Boolean).reverse().slice(0, HISTORY_SIZE);
}

/** Only its owner can read the file, since statements hold data. A shell works without it. */
export async function addToHistory(line: string): Promise<void> {
  const lines = [line, ...(await readHistory())].slice(0, HISTORY_SIZE).reverse();
  await writeFile(historyFile(), `${lines.join('\n')}\n`, { mode: 0o600 }).catch(() => undefined);
}
