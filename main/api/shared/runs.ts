export { isActive, runsTable, STATUSES } from '../../archive/records.ts';
export { combinations } from '../../runs/sweep-axes.ts';
