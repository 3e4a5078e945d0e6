import { outputs } from '../../solver/run/outputs.ts';

/** Collects what the solver emits from now on. */
export function record(host = {}) {
  const events = [];
  outputs.connect({ emit: (event) => events.push(event), records: true, ...host });
  const of = (type) => events.filter((event) => event.type === type);
  return {
    of,
    warnings: () =>
      of('log')
        .filter(({ level }) => level === 'warning')
        .map(({ text }) => text),
  };
}
