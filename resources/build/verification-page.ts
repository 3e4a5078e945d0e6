/** The manual's page of computed against reference values. */
import { existsSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { ROOT, VERSION } from '../../main/installation.ts';
import { type Example, listExamples } from '../../main/runs/examples.ts';
import { anchorOf, formatNumber } from '../../solver/post/markup.ts';

/** A row of `lamella verify --json`. JSON has null for what is not finite. */
export interface Check {
  example: string;
  name: string;
  value: number | null;
  reference: number;
  tolerance: number;
  absolute?: boolean;
  source?: string;
  passed: boolean;
}

const DOCS = join(ROOT, 'docs');

const plain = (text: string): string =>
  text.replace(/[\\`*_[\]<>|~]/g, '\\$&').replace(/\s+/g, ' ');

const table = (heading: string[], rows: (string | number)[][]): string =>
  [heading, heading.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');

function titleOf(method: string): string {
  const page = join(DOCS, 'methods', `${method}.md`);
  return (existsSync(page) && /^# (.*)/.exec(readFileSync(page, 'utf8'))?.[1]) || method;
}

const linkTo = ({ name, path }: Example): string =>
  `[${name}](${relative(DOCS, path).replaceAll(sep, '/')})`;

const COLUMNS = ['Check', 'Computed', 'Reference', 'Off by', 'Allowed', 'Source'];

function cellsOf({ name, value, reference, tolerance, absolute, source, passed }: Check): string[] {
  const error = Math.abs((value ?? NaN) - reference) / (absolute ? 1 : Math.abs(reference));
  const margin = (size: number): string =>
    absolute ? formatNumber(size, 2) : `${formatNumber(100 * size, 2)}\u00a0%`;
  return [
    `${passed ? '✓' : '✗'} ${plain(name)}`,
    formatNumber(value ?? NaN, 6),
    formatNumber(reference, 6),
    margin(error),
    margin(tolerance),
    plain(source ?? ''),
  ];
}

/** The settings that an example is to be verified at, and that no check names. */
function missingSettings({ tags }: Example, checks: Check[]): string[] {
  const settings = tags.filter(({ name }) => name.startsWith('verify')).map(({ text }) => text);
  const settingOf = ({ name }: Check): string =>
    settings.find((own) => own && name.endsWith(` (${own})`)) ?? '';
  return settings.filter((own) => !checks.some((check) => settingOf(check) === own));
}

/** Of two rows for one check, the later counts. */
export function verificationPage(given: Check[], examples = listExamples()): string {
  const rows = [...new Map(given.map((row) => [`${row.example}\n${row.name}`, row])).values()];
  const results = examples.map((example) => {
    const checks = rows.filter((row) => row.example === example.name);
    return { example, checks, missing: missingSettings(example, checks) };
  });
  const methods = [...Map.groupBy(results, ({ example }) => example.method)]
    .map(([method, own]) => ({ method, own, title: titleOf(method) }))
    .sort((a, b) => a.title.localeCompare(b.title, 'en'));
  const counts = (own: typeof results): number[] => {
    const checks = own.flatMap((result) => result.checks);
    const passed = checks.filter((check) => check.passed).length;
    return [passed, checks.length - passed, own.flatMap(({ missing }) => missing).length];
  };
  const [passed, failed, notRun] = counts(results);
  const failures = results.flatMap(({ example, checks }) =>
    checks.filter((check) => !check.passed).map((check) => [linkTo(example), ...cellsOf(check)]),
  );
  const gaps = results.flatMap(({ example, missing }) =>
    missing.map((setting) => [linkTo(example), plain(setting) || 'its defaults']),
  );
  const blocks = [
    '# Verification',
    `Each example checks its own answer. This is what \`lamella verify --full\` gave for Lamella ${VERSION}:
${passed} checks passed and ${failed} failed${notRun ? `; settings without a result: ${notRun}` : ''}.`,
    `**Source** says where each reference comes from: a closed form, a paper or another program.
"Recomputed" or "separate" marks a second computation, not a published value, and "in kind" a
qualitative match. Some checks test a property, such as a balance or an order of convergence. None compares
with an experiment.`,
    `A margin in % is relative to the reference, and any other is absolute. Settings in brackets replace
the example's defaults.`,
    table(
      ['Method', 'Examples', 'Passed', 'Failed', 'Settings not run'],
      methods.map(({ title, own }) => [
        `[${title}](#${anchorOf(title)})`,
        own.length,
        ...counts(own),
      ]),
    ),
    'To repeat a method, run `lamella verify METHOD --full`. In a checkout, this renews the page:',
    '```sh\nlamella verify --full --json > checks.json\nnode resources/build/verification.ts checks.json\n```',
    ...(failed ? ['## Failed', table(['Example', ...COLUMNS], failures)] : []),
    ...(notRun ? ['## Not run', table(['Example', 'Setting'], gaps)] : []),
    ...methods.flatMap(({ method, title, own }) => [
      `## ${title}`,
      `The method is [${method}](methods/${method}.md).`,
      ...own
        .filter(({ checks }) => checks.length > 0)
        .flatMap(({ example, checks }) => [
          `**${plain(example.title)}** (${linkTo(example)})`,
          table(COLUMNS, checks.map(cellsOf)),
        ]),
    ]),
  ];
  return `${blocks.join('\n\n')}\n`;
}
