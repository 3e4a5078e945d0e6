import { InputError, requireChoice, requireFinite, requireKnownKeys } from '../errors.ts';
import type { ViewHint } from './events.ts';
import { outputs } from './outputs.ts';

/**
 * Records named numbers as the run's results.
 * @example report({ force: state.reaction('flange').z })
 */
export function report(results: Readonly<Record<string, number>>): void {
  if (typeof results !== 'object')
    throw new InputError('report needs names: report({ force: 1.5 }).');
  for (const [name, value] of Object.entries(results)) {
    outputs.emit({ type: 'result', name, value: requireFinite(`The result '${name}'`, value) });
  }
}

export interface CheckOptions {
  reference: number;
  /** The largest error that passes, relative to the reference. */
  tolerance: number;
  /** Makes the tolerance absolute. It always is where the reference is 0. */
  absolute?: boolean;
  /** Where the reference comes from. */
  source?: string;
}

/**
 * Compares a computed value with a reference, records both, and returns whether they agree.
 * @example check('stress', sigma.yy, { reference: -5.38, tolerance: 0.02, source: 'NAFEMS' })
 */
export function check(name: string, value: number, options: CheckOptions): boolean {
  requireKnownKeys('check', options, ['reference', 'tolerance', 'absolute', 'source']);
  if (typeof value !== 'number')
    throw new InputError(`The check '${name}' needs a number, not ${String(value)}.`);
  const reference = requireFinite('reference', options.reference);
  const tolerance = requireFinite('tolerance', options.tolerance);
  const absolute = Boolean(options.absolute) || reference === 0;
  const passed = Math.abs(value - reference) <= tolerance * (absolute ? 1 : Math.abs(reference));
  const source = String(options.source ?? '');
  outputs.emit({
    type: 'check',
    name: String(name),
    value,
    reference,
    tolerance,
    absolute,
    source,
    passed,
  });
  return passed;
}

/** A chart that grows while the run goes on. */
export interface Curve {
  /** Adds a point; or, given named values, a point to each of several series. */
  add(x: number, y: number | Readonly<Record<string, number>>): void;
}

export interface CurveOptions {
  /** The labels of the axes. */
  x?: string;
  y?: string;
  log?: 'x' | 'y' | 'xy';
  /** For series that are not to be solid lines: `{ measured: 'dots' }`. */
  styles?: Readonly<Record<string, 'dashed' | 'dots'>>;
}

/**
 * Starts a chart.
 * @example
 * const chart = curve('Pull', { x: 'Displacement (mm)', y: 'Force (N)' });
 * await body.solve({ steps: 10, onStep: (s) => chart.add(12 * s.time, s.reaction('flange').z) });
 */
export function curve(title: string, labels: CurveOptions = {}): Curve {
  requireKnownKeys('curve', labels, ['x', 'y', 'log', 'styles']);
  const styles = new Map(Object.entries(labels.styles ?? {}));
  for (const style of styles.values()) requireChoice('A style', style, ['dashed', 'dots']);
  const log = labels.log && requireChoice('log', labels.log, ['x', 'y', 'xy']);
  const [chart, xLabel, yLabel] = [title, labels.x ?? '', labels.y ?? ''].map(String);
  return {
    add(x, y) {
      for (const [series, value] of Object.entries(
        typeof y === 'object' ? y : { [yLabel || chart]: y },
      )) {
        const [at, height] = [x, value].map((entry) =>
          requireFinite(`A point of '${chart}'`, entry),
        );
        const style = styles.get(series);
        outputs.emit({
          type: 'curve',
          chart,
          xLabel,
          yLabel,
          log,
          series,
          style,
          x: [at],
          y: [height],
        });
      }
    },
  };
}

/**
 * Records a table. The keys of its rows are the columns.
 * @example table('Refinement', [{ cells: 8, error: 1e-2 }, { cells: 16, error: 2.5e-3 }])
 */
export function table(
  name: string,
  rows: readonly Readonly<Record<string, number | string>>[],
): void {
  if (!Array.isArray(rows)) throw new InputError('table needs a name and a list of rows.');
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value: unknown): number | string =>
    typeof value === 'number' ? value : String(value ?? '');
  const cells = rows.map((row: Record<string, unknown>) =>
    columns.map((column) => cell(row[column])),
  );
  outputs.emit({ type: 'table', name: String(name), columns, rows: cells });
}

/**
 * Says how the viewer first shows this run.
 * @example view({ field: 'stress', component: 'yy', units: { stress: 'MPa' } })
 */
export function view(hint: ViewHint): void {
  requireKnownKeys('view', hint, [
    'field',
    'component',
    'warp',
    'edges',
    'from',
    'units',
    'colours',
    'range',
    'focus',
    'time',
    'contours',
    'isosurface',
    'threshold',
    'cut',
    'arrows',
    'regions',
    'mirror',
    'revolve',
    'height',
    'tube',
    'chart',
    'overlays',
  ]);
  outputs.view(hint);
}

/** Records a warning with the run. For plain notes, use `console.log`. */
export function warn(text: string): void {
  outputs.warn(String(text));
}
