import { createInterface } from 'node:readline/promises';
import { isPennonError } from '@pennon/core';
import { messageOf } from '@pennon/core/adapter';
import { neutralize, type OutputFormat } from '@pennon/files';
import type { SqlSession } from '@pennon/sql';
import { endsStatement, onOneLine } from '@pennon/sql/engine';
import { report } from '../output.js';
import { countOf } from '../progress-bar.js';
import { summaryOf } from './changes.js';
import { complete } from './complete.js';
import { addToHistory, HISTORY_SIZE, readHistory } from './history.js';
import { printResult } from './print.js';
import { answerTo, type Display } from './shell-commands.js';

const GREETING = 'End a statement with ; and press Tab to complete a name. Type help for more, and exit to leave.\n';
const USUAL_ROWS = 1000;
const LEAVES = /^\s*(exit|quit|\\q)\s*;?\s*$/i;

/** Reads statements from the terminal until the user leaves. A failure ends only its own statement. */
export async function runShell(
  sql: SqlSession,
  format: OutputFormat,
  signal: AbortSignal,
  maxRows: number = USUAL_ROWS,
): Promise<void> {
  const display = { format, maxRows };
  const statements = await readHistory();
  let offered = [...statements];
  let typed: string[] = [];
  let running: AbortController | undefined;
  let place = await placeOf(sql);
  let isOpen = true;
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    history: offered,
    historySize: HISTORY_SIZE,
    completer: (before: string): Promise<[string[], string]> => complete(sql, before, [...typed, lines.line].join(' ')),
  });
  const prompt = (): void => {
    lines.setPrompt(typed.length === 0 ? `${place}> ` : `${'...'.padStart(place.length)}> `);
    if (isOpen) lines.prompt();
  };
  // Readline would remember each line. The up arrow should bring back a whole statement.
  lines.on('history', (own: string[]) => {
    offered = own;
    own.splice(0, own.length, ...statements);
  });
  const remember = async (text: string): Promise<void> => {
    const entry = onOneLine(text);
    if (entry === statements[0]) return;
    for (const list of [statements, offered]) list.unshift(entry);
    await addToHistory(entry);
  };
  lines.on('close', () => {
    isOpen = false;
  });
  lines.on('SIGINT', () => {
    if (running) return running.abort();
    typed = [];
    lines.write(null, { ctrl: true, name: 'e' });
    process.stderr.write('^C\n');
    lines.write(null, { ctrl: true, name: 'u' });
    prompt();
  });
  signal.addEventListener('abort', () => {
    running?.abort();
    lines.close();
  });
  process.stderr.write(GREETING);
  prompt();
  for await (const line of lines) {
    if (signal.aborted || (typed.length === 0 && LEAVES.test(line))) break;
    const answer = typed.length === 0 ? answerTo(line, display) : undefined;
    if (answer !== undefined) process.stderr.write(`${answer}\n`);
    else if (typed.length > 0 || line.trim() !== '') typed.push(line);
    const text = typed.join('\n');
    if (endsStatement(text)) {
      [typed, running] = [[], new AbortController()];
      await remember(text);
      await runTyped(sql, text, display, running.signal);
      [place, running] = [await placeOf(sql), undefined];
    }
    prompt();
  }
  lines.close();
  process.stderr.write('\n');
}

async function placeOf(sql: SqlSession): Promise<string> {
  const [{ catalog, namespace }] = await (await sql.sql('SHOW CURRENT NAMESPACE')).toArray();
  return neutralize([catalog, namespace].filter(Boolean).join('.'));
}

async function runTyped(
  sql: SqlSession,
  text: string,
  { format, maxRows }: Display,
  signal: AbortSignal,
): Promise<void> {
  let started = performance.now();
  try {
    for await (const result of sql.script(text, { signal, onNotice: report })) {
      const { rows, isCut } = await printResult(result, format, signal, maxRows);
      const shown = isCut ? `the first ${countOf(rows, 'row')}; \\rows prints more` : countOf(rows, 'row');
      const outcome = result.schema.fields.length > 0 ? shown : summaryOf(result.change);
      process.stderr.write(`(${outcome}, ${((performance.now() - started) / 1000).toFixed(2)} s)\n`);
      started = performance.now();
    }
  } catch (error) {
    report(isPennonError(error, 'Aborted') ? 'cancelled' : messageOf(error));
  }
}
