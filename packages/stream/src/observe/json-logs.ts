import { isPennonError } from '@pennon/core';
import { neutralize } from '@pennon/files';
import type { StreamEvent, StreamListener } from '../events.js';

const WARNINGS: readonly StreamEvent['type'][] = ['retry', 'deadLetter', 'behind', 'warning'];

/** Writes each event as one line of JSON, with its time and a level. */
export function jsonLogs(output: { write(line: string): unknown }): StreamListener {
  return (event) => {
    const level = event.type === 'failure' ? 'error' : WARNINGS.includes(event.type) ? 'warn' : 'info';
    output.write(`${neutralize(JSON.stringify({ time: new Date(), level, ...event }, plainValue))}\n`);
  };
}

function plainValue(_key: string, value: unknown): unknown {
  if (value instanceof Error) return { code: isPennonError(value) ? value.code : undefined, message: value.message };
  return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toFixed(2)) : value;
}
