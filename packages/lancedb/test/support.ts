import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-lancedb-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Arrow's rows and vectors as plain values. */
export function plain(value) {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (value[Symbol.toStringTag] !== 'Row' && Symbol.iterator in value) return Array.from(value, plain);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, plain(each)]));
}

export function columnsText({ fields }) {
  return fields.map(({ name, type, nullable }) => `${name}: ${type}${nullable ? '' : ' not null'}`);
}

/** Matches the same plain value, whatever the last digits of its floats. */
export function roughly(value) {
  if (typeof value === 'number') return Number.isInteger(value) ? value : expect.closeTo(value, 4);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(roughly);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, roughly(each)]));
}
