import { InputError, listNames } from '../../solver/errors.ts';
import { Archive } from '../archive/archive.ts';
import { type Example, listExamples } from '../runs/examples.ts';
import { createRuns } from '../runs/requests.ts';
import { type CommonOptions, parseSettings } from './options.ts';
import { answer, checkCells, columns, describeFailure, printError } from './printing.ts';
import { execute } from './run.ts';

/** A name stands for all examples of a method, or else for one example. No names stand for all. */
function chosenExamples(names: readonly string[]): Example[] {
  const examples = listExamples();
  const methods = examples.map(({ method }) => method);
  const chosen = names.flatMap((name) => {
    const key = methods.includes(name) ? 'method' : 'name';
    const own = examples.filter((example) => example[key] === name);
    if (own.length > 0) return own;
    throw new InputError(
      `There is no method or example '${name}'. The methods are ${listNames(methods)}; lamella examples lists the examples.`,
    );
  });
  return names.length > 0 ? [...new Set(chosen)] : examples;
}

/** Runs each example once for each of its `@verify` tags, and leaves the user's archive alone. */
export async function verify(
  names: string[],
  options: CommonOptions & { full?: boolean },
): Promise<void> {
  const wanted = options.full ? ['verify', 'verify-full'] : ['verify'];
  const cases = chosenExamples(names).flatMap((example) =>
    example.tags
      .filter(({ name }) => wanted.includes(name))
      .map((tag) => ({ example, variant: tag.text })),
  );

  const rows = [];
  for (const {
    example: { method, name: example, path, text },
    variant,
  } of cases) {
    printError(`Verifying ${example} ${variant}`.trim());
    const settings = parseSettings(variant.split(/\s+/).filter(Boolean));
    const archive = new Archive(':memory:');
    const runs = createRuns(archive, { path, text, settings });
    await execute(archive, runs, false);
    const record = archive.get(runs[0]);
    archive.close();
    const checks = record.checks.map((check) => ({
      ...check,
      name: variant ? `${check.name} (${variant})` : check.name,
    }));
    if (record.status !== 'finished') {
      const source = describeFailure(record) || `The run was ${record.status}.`;
      checks.push({
        name: 'the run finishes',
        value: 0,
        reference: 1,
        tolerance: 0,
        absolute: true,
        source,
        passed: false,
      });
    }
    rows.push(...checks.map((check) => ({ method, example, ...check })));
    if (record.status === 'stopped') break;
  }
  const passed = rows.filter((row) => row.passed).length;
  const table = columns(rows.map((row) => [row.example, ...checkCells(row)]));
  answer(options, rows, () => `${table}\n${passed} of ${rows.length} checks passed.`);
  process.exitCode = passed === rows.length ? 0 : 1;
}
