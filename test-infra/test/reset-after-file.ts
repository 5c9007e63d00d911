import { afterAll, vi } from 'vitest';

// Unit test files share a process, so none may leave its stubs to the next.
afterAll(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
  vi.restoreAllMocks();
});
