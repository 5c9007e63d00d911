import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const moduleAt = (name) => new URL(`./modules/${name}`, import.meta.url);
export const range = (length) => Array.from({ length }, (_, at) => at);
export const rowsOf = async (session, text, options?) => (await session.sql(text, options)).toArray();
export const valuesOf = async (session, text, options?) => (await rowsOf(session, text, options)).map(Object.values);
export const planOf = async (session, text) => (await valuesOf(session, `EXPLAIN ${text}`))[0][0];
export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail')),
    (error) => error,
  );

/** Lasts for the file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-spark-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** For `vi.waitFor` and `expect.poll`. */
export const PATIENTLY = { timeout: 200_000, interval: 100 };
