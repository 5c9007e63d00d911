import { afterEach, expect, test, vi } from 'vitest';
import { runPython, startService, useService } from '../src/index.js';
import { isListening } from '../src/ports.js';

afterEach(() => void vi.unstubAllEnvs());

test('Python gets its input, and gives its result or its error', async () => {
  const code = `
    result = [lance.__version__, pa.array(input["values"]).to_pylist()]
  `;
  expect(await runPython(code, { values: [1, null] })).toEqual(['15.0.0', [1, null]]);
  await expect(runPython('raise ValueError("wrong")')).rejects.toThrow('ValueError: wrong');
});

test('a variable stands in for the shared instance', async () => {
  vi.stubEnv('PENNON_TEST_LANCE_REST', 'http://127.0.0.1:1');
  expect(await useService('lance-rest')).toBe('http://127.0.0.1:1');
});

test('a private instance can be killed, restarted and stopped', async () => {
  const service = await startService('lance-rest');
  try {
    await service.kill();
    expect(await isListening(service.port)).toBe(false);
    await service.restart();
    expect((await fetch(`${service.address}/v1/namespace/%24/list`)).status).toBe(200);
  } finally {
    await service.stop();
  }
  expect(await isListening(service.port)).toBe(false);
});
