/** The form checks a value by the same rule as the run does. */
export { parameterValue } from '../../../solver/run/parameter-spec.ts';
