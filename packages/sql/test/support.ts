import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { onTestFinished } from 'vitest';
import { openSql } from '../src/index.js';

export function tempFolder(cleanUp = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-sql-test-'));
  cleanUp(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function newCatalog(properties = {}, cleanUp = onTestFinished) {
  const catalog = await openCatalog({ impl: dir, root: tempFolder(cleanUp), syncWrites: false, ...properties });
  cleanUp(() => catalog.close());
  return catalog;
}

/** `rows` gives arrays of values, and `fails` the error of a statement, whether it comes at once or with the rows. */
export function sessionOn(catalogs, options = {}, cleanUp = onTestFinished) {
  const session = openSql(catalogs, options);
  cleanUp(() => session.close());
  const rows = async (text, call) => (await (await session.sql(text, call)).toArray()).map(Object.values);
  const fails = (text, call) =>
    rows(text, call).then(
      () => Promise.reject(new Error(`No error from: ${text}`)),
      (error) => `${error.code}: ${error.message}`,
    );
  return { session, rows, fails, run: (text, call) => session.sql(text, call) };
}

export async function newSession(options = {}, properties = {}) {
  const catalog = await newCatalog(properties);
  return { catalog, ...sessionOn(catalog, options) };
}
