import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { StoreSettings } from '../../src/options/store-settings.js';
import type { ObjectStore, ObjectWriter } from '../../src/store/object-store.js';
import { StorePool } from '../../src/store/store-pool.js';

export const MiB = 1 << 20;

export function storeSettings(settings: Partial<StoreSettings> = {}): StoreSettings {
  return {
    storage: {},
    hadoop: {},
    syncWrites: true,
    ioThreads: 64,
    uploadConcurrency: 10,
    initialUploadSize: 5 * MiB,
    ...settings,
  };
}

/** Closed when the test ends. */
export function openPool(settings: Partial<StoreSettings> = {}) {
  const pool = new StorePool(storeSettings(settings));
  onTestFinished(() => pool.close());
  return pool;
}

/** Removed when the test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Bytes that differ from place to place, so that a misplaced range shows. */
export function pattern(size: number, seed = 0) {
  const words = new Uint32Array(Math.ceil(size / 4));
  for (let index = 0; index < words.length; index++) words[index] = Math.imul(index + 1, 0x9e3779b1) + seed;
  return new Uint8Array(words.buffer, 0, size);
}

export function expectBytes(actual: Uint8Array, expected: Uint8Array) {
  expect(actual.length).toBe(expected.length);
  expect(Buffer.compare(actual, expected)).toBe(0);
}

export async function writeInSlices(writer: ObjectWriter, bytes: Uint8Array, sliceBytes = MiB) {
  for (let at = 0; at < bytes.length; at += sliceBytes) await writer.write([bytes.subarray(at, at + sliceBytes)]);
}

export async function upload(store: ObjectStore, path: string, bytes: Uint8Array) {
  const writer = await store.createWriter(path);
  await writeInSlices(writer, bytes);
  await writer.finish();
}

export async function listAll(store: ObjectStore, folder: string) {
  const found = [];
  for await (const info of store.list(folder)) found.push(info);
  return found.sort((a, b) => (a.path < b.path ? -1 : 1));
}

export function failure(code: string, message?: RegExp) {
  return { name: 'PennonError', code, ...(message && { message: expect.stringMatching(message) }) };
}
