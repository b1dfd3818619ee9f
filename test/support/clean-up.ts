import { afterAll, vi } from 'vitest';
import { cleanUp } from './processes.js';

afterAll(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  await cleanUp();
});
