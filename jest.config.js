export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // Those need Chromium. `npm run test:browser` runs them.
  testPathIgnorePatterns: ['<rootDir>/test/browser/'],
  globalSetup: './test/support/global-setup.js',
  globalTeardown: './test/support/global-teardown.js',
  extensionsToTreatAsEsm: ['.ts'],
  // Source imports name the compiled file. Here they mean the TypeScript beside it.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
  // A limit for hangs only: no test is about speed.
  testTimeout: 180_000,
  // Each test file loads the whole program anew, and Node never frees a module.
  workerIdleMemoryLimit: '1GB',
};
