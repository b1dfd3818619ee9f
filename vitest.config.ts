import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BUILT, fromBuild } from './test/support/built.js';
import { SkipReporter } from './test/support/skip-reporter.js';

const BROKER_TESTS = 'test/**/*.broker.test.ts';
const FAULT_TESTS = 'test/**/*.fault.test.ts';
const BROKER_SETUP = 'test/support/broker-setup.ts';

/** One more than the cores, since many tests wait for a process or a broker. */
const WORKERS = Math.min(availableParallelism() + 1, 8);

// The fault tests run alone, after the others. A group's set-up runs only if one of its files was chosen.
// Deadlines only catch a hang, so they are generous.
export default defineConfig({
  plugins: [fromBuild()],
  test: {
    server: { deps: { external: [BUILT] } },
    // Files share their workers, and so the code that V8 has compiled. Each must undo what it changes in a module.
    isolate: false,
    reporters: ['default', new SkipReporter()],
    setupFiles: ['test/support/clean-up.ts'],
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          // These folders have configurations of their own.
          exclude: [BROKER_TESTS, FAULT_TESTS, 'test/install/**', 'test/upgrade/**'],
          maxWorkers: WORKERS,
          testTimeout: 120_000,
          hookTimeout: 180_000,
          sequence: { groupOrder: 0 },
        },
      },
      {
        extends: true,
        test: {
          name: 'broker',
          include: [BROKER_TESTS],
          globalSetup: BROKER_SETUP,
          maxWorkers: WORKERS,
          testTimeout: 180_000,
          hookTimeout: 300_000,
          sequence: { groupOrder: 0 },
        },
      },
      {
        // One file at a time: a starved consumer misses its heartbeats, which is a fault that no test asked for.
        extends: true,
        test: {
          name: 'fault',
          include: [FAULT_TESTS],
          globalSetup: BROKER_SETUP,
          maxWorkers: 1,
          testTimeout: 300_000,
          hookTimeout: 300_000,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
