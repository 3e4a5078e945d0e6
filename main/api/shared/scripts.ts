export { readHeader } from '../../runs/script-header.ts';
