import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { allocatorLimit, reserveMemory } from '../../src/cache/allocator.js';

beforeEach(() => void vi.stubEnv('LANCE_ALLOCATOR_SIZE', '1KB'));
afterEach(() => void vi.unstubAllEnvs());

test('the limit comes from the environment, and a bad one is refused by name', () => {
  expect(allocatorLimit()).toBe(1024);
  for (const none of [undefined, '']) {
    vi.stubEnv('LANCE_ALLOCATOR_SIZE', none);
    expect(allocatorLimit()).toBe(Number.POSITIVE_INFINITY);
  }
  vi.stubEnv('LANCE_ALLOCATOR_SIZE', 'lots');
  expect(allocatorLimit).toThrow(/LANCE_ALLOCATOR_SIZE.*lots/);
});

test('what can never fit is refused by name', async () => {
  await expect(reserveMemory(1025)).rejects.toMatchObject({
    code: 'ResourceExhausted',
    message: expect.stringContaining('LANCE_ALLOCATOR_SIZE'),
  });
});

test('a small request does not overtake a large one, and a second release frees nothing', async () => {
  const granted: string[] = [];
  const reserve = (name: string, bytes: number) => reserveMemory(bytes).finally(() => granted.push(name));
  const releaseFirst = await reserve('first', 600);
  const large = reserve('large', 1000);
  const small = reserve('small', 100);
  await nextTurn();
  expect(granted).toEqual(['first']);
  releaseFirst();
  releaseFirst();
  await nextTurn();
  expect(granted).toEqual(['first', 'large']);
  (await large)();
  (await small)();
  (await reserveMemory(1024))();
});

test('an aborted waiter lets those behind it through', async () => {
  const release = await reserveMemory(600);
  const controller = new AbortController();
  const large = reserveMemory(1000, controller.signal);
  const small = reserveMemory(100);
  controller.abort();
  await expect(large).rejects.toMatchObject({ code: 'Aborted' });
  (await small)();
  release();
  (await reserveMemory(1024))();
});
