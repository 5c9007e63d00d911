import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Field, Float64, Schema, Utf8 } from 'apache-arrow';
import { expect, onTestFinished } from 'vitest';
import { range, rowsIn } from './support.js';

const SCRIPT = fileURLToPath(new URL('./writer-process.js', import.meta.url));

export const KEY_AND_VALUE = new Schema([new Field('key', new Utf8(), true), new Field('value', new Float64(), true)]);

/** Resolves once the writer has opened the table. It begins when told to `go`. */
export async function startWriter(settings) {
  const child = spawn(process.execPath, [SCRIPT, JSON.stringify(settings)]);
  onTestFinished(() => child.kill('SIGKILL'));
  const lines = createInterface({ input: child.stdout });
  const said = [];
  lines.on('line', (line) => said.push(JSON.parse(line)));
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[status], errors]) => ({
    status,
    errors,
  }));
  const hasSaid = async (count) => {
    while (said.length < count) {
      const event = await Promise.race([once(lines, 'line'), ended]);
      if ('errors' in event) throw new Error(`The writer ended early: ${event.errors}`);
    }
  };
  await hasSaid(1);
  return { child, said, ended, hasSaid, go: () => child.stdin.end() };
}

/** Applies one change that a writer printed to a map of key and value. */
export function applied(model, { set = [], unset }) {
  const next = new Map([...model, ...set.map(({ key, value }) => [key, value])]);
  next.delete(unset);
  return next;
}

/** Sorted, so that a doubled row shows. */
export const linesOf = (entries) => [...entries].map(([key, value]) => `${key}=${value}`).sort();
export const linesIn = async (table) => linesOf((await rowsIn(table)).map(({ key, value }) => [key, value]));

/** Runs the writers side by side, and gives what they acknowledged. */
export async function runWriters(engines, settings) {
  const writers = await Promise.all(engines.map((engine, writer) => startWriter({ ...settings, engine, writer })));
  for (const { go } of writers) go();
  for (const { status, errors } of await Promise.all(writers.map(({ ended }) => ended))) expect(status, errors).toBe(0);
  return writers.flatMap(({ said }) => said.flatMap(({ done }) => done ?? [])).reduce(applied, new Map());
}

export const MIXED = range(0, 8).map((writer) => (writer < 4 ? 'pennon' : 'lance'));
