import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // .ci/run reads both reports: one to refuse skipped tests, the other to gate this project with itself.
    reporters: process.env.CI ? ['default', ['json', { outputFile: '.cache/tests.json' }]] : ['default'],
    coverage: { enabled: Boolean(process.env.CI), include: ['src/**/*.ts'], reporter: ['lcovonly'] },
  },
});
