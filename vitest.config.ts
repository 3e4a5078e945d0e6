import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Each test file loads the whole solver. This spares all but the first the stripping of its types.
process.env.NODE_COMPILE_CACHE ??= fileURLToPath(
  new URL('node_modules/.cache/node', import.meta.url),
);

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Each solve already uses every core.
    maxWorkers: 2,
    maxConcurrency: 2,
    // Node runs the TypeScript itself, exactly as the solver's worker threads do.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
