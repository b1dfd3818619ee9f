import { defineConfig } from 'vitest/config';
import { SkipReporter } from '../support/skip-reporter.js';

// `npm run test:upgrade`. These tests install and build earlier releases from git, so `npm test` leaves them out.
export default defineConfig({
  test: {
    include: ['test/upgrade/*.test.ts'],
    reporters: ['default', new SkipReporter()],
    globalSetup: ['test/upgrade/releases.ts', 'test/support/broker-setup.ts'],
    setupFiles: ['test/support/clean-up.ts'],
    maxWorkers: 2,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
