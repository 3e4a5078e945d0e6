import { ensureReady } from './steps.js';

ensureReady();
