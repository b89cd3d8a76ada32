import { availableParallelism } from 'node:os';

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // Those need Chromium. `npm run test:browser` runs them.
  testPathIgnorePatterns: ['<rootDir>/test/browser/'],
  globalSetup: './test/support/global-setup.js',
  globalTeardown: './test/support/global-teardown.js',
  // Jest's own runner would load the whole program again for each file. With this one a worker loads it once, so a
  // test has to undo what it does to the process, and modules cannot be mocked.
  runner: 'jest-light-runner/child-process',
  setupFiles: ['./test/support/worker-setup.js'],
  testSequencer: './test/support/sequencer.js',
  transform: {},
  // Many tests wait for a command or a timer. More workers than this would use up Postgres's connections.
  maxWorkers: Math.min(availableParallelism() + 1, 4),
};
