import { ensureBuilt, ensureReady } from './steps.js';

// With --installed, npm itself has just installed the packages.
if (process.argv.includes('--installed')) ensureBuilt();
else ensureReady();
