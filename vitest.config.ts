import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Each solve already uses every core.
    maxWorkers: 2,
    // Node runs the TypeScript itself, exactly as the solver's worker threads do.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
