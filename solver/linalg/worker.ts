// Entry of the worker threads. Importing a module registers its tasks.
import { workerData } from 'node:worker_threads';
import './direct/factorize.ts';
import './direct/substitute.ts';
import './fourier/real-grid.ts';
import './iterative/incomplete.ts';
import './multigrid/cycle.ts';
import './multigrid/single-matrix.ts';
import './sparse-matrix.ts';
import './wasm/chunks.ts';
import { serveTasks, type WorkerSetup } from './wasm/team.ts';

serveTasks(workerData as WorkerSetup);
