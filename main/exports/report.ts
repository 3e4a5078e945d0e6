/** A report that needs no other file, and runs no script. */
import { drawChart } from '../../solver/post/chart.ts';
import { drawLegend } from '../../solver/post/legend.ts';
import { type Element, element, formatNumber, markup, PAPER } from '../../solver/post/markup.ts';
import type { Archive } from '../archive/archive.ts';
import { runsTable } from '../archive/records.ts';
import { StoredRun } from './stored-run.ts';

const [WIDTH, HEIGHT] = [740, 460];

const STYLE = `
  body { max-width: 900px; margin: 2em auto; padding: 0 1em; color: ${PAPER.text}; font: 14px/1.5 Inter, system-ui, sans-serif }
  section { overflow-x: auto } h1 { margin: 1.5em 0 0 } h2 { margin: 1.4em 0 0.3em; font-size: 1.1em }
  table { border-collapse: collapse; font-variant-numeric: tabular-nums }
  th, td { padding: 3px 18px 3px 0; border-bottom: 1px solid ${PAPER.grid}; text-align: left }
  pre { padding: 1em; background: #f5f6f8; font-size: 12px } pre, p { white-space: pre-wrap }
  figure { display: flex; align-items: start; margin: 0 } img { width: ${WIDTH}px; min-width: 0 }
  .diagram { display: grid; flex: none } .diagram img, .diagram svg { grid-area: 1 / 1 }
  .muted { color: ${PAPER.muted} } .bad { color: #c62f2f; font-weight: 600 }`;

type Cell = number | string | boolean | undefined;

function table(title: string, [head, ...rows]: readonly (readonly Cell[])[]): Element | undefined {
  const row = (tag: string, cells: readonly Cell[]): Element =>
    element(
      'tr',
      {},
      cells.map((cell) =>
        element(
          tag,
          { class: cell === 'FAILED' ? 'bad' : undefined },
          typeof cell === 'number' ? formatNumber(cell, 10) : String(cell ?? ''),
        ),
      ),
    );
  return rows.length === 0
    ? undefined
    : section(
        title,
        element(
          'table',
          {},
          row('th', head),
          rows.map((cells) => row('td', cells)),
        ),
      );
}

const section = (title: string, ...content: Element[]): Element =>
  element('section', {}, element('h2', {}, title), content);

function figure(stored: StoredRun): Element | undefined {
  const picture = stored.picture(WIDTH, HEIGHT, {}, 2);
  if (!picture) return undefined;
  const { field = '', component, units, warp = 1 } = picture.settings;
  const titles = [field, [component, units?.[field]].filter(Boolean).join(', ')];
  const image = element('img', {
    alt: titles.join(' '),
    src: `data:image/png;base64,${picture.png.toString('base64')}`,
  });
  const drawing = picture.axes ? element('div', { class: 'diagram' }, image, picture.axes) : image;
  const title = `At t = ${formatNumber(picture.time)}${warp === 1 ? '' : `, displacement × ${formatNumber(warp)}`}`;
  return section(
    title,
    element('figure', {}, drawing, picture.scale && drawLegend(picture.scale, titles, 280, PAPER)),
  );
}

function article(archive: Archive, id: number): Element {
  const [run, stored] = [archive.get(id), new StoredRun(archive, id)];
  const { charts, tables, log } = stored.outputs;
  const facts = [
    `Run ${id}`,
    run.status,
    new Date(run.created).toLocaleString('sv').slice(0, 16),
    `Lamella ${run.version}`,
    ...run.tags,
  ];
  return element(
    'article',
    {},
    element('h1', {}, run.name || run.title),
    element('p', { class: 'muted' }, facts.join(' · ')),
    run.status !== 'finished' &&
      element('p', { class: 'bad' }, `This run has not finished. ${run.error?.message ?? ''}`),
    element('p', {}, run.notes),
    figure(stored),
    table('Parameters', [['Name', 'Value'], ...Object.entries(run.parameters)]),
    table('Results', [['Name', 'Value'], ...Object.entries(run.results)]),
    table('Checks', [
      ['Check', 'Outcome', 'Value', 'Reference', 'Tolerance', 'Source'],
      ...run.checks.map((check) => [
        check.name,
        check.passed ? 'passed' : 'FAILED',
        check.value,
        check.reference,
        check.tolerance,
        check.source,
      ]),
    ]),
    table('Warnings', [
      ['Text'],
      ...log.filter(({ level }) => level === 'warning').map(({ text }) => [text]),
    ]),
    [...charts].map(([title, chart]) =>
      section(
        title,
        drawChart(chart, { width: 740, height: 320, theme: PAPER, showsSlopes: chart.log === 'xy' })
          .drawing,
      ),
    ),
    [...tables].map(([title, { columns, rows }]) => table(title, [columns, ...rows])),
    section('Script', element('pre', {}, run.script)),
  );
}

export function report(archive: Archive, ids: readonly number[]): string {
  const runs = ids.map((id) => archive.get(id));
  const page = element(
    'html',
    { lang: 'en' },
    element(
      'head',
      {},
      element('meta', { charset: 'utf-8' }),
      element('meta', {
        'http-equiv': 'Content-Security-Policy',
        content: "default-src 'none'; img-src data:; style-src 'unsafe-inline'",
      }),
      element('title', {}, runs[0].name || runs[0].title),
      element('style', {}, STYLE),
    ),
    element(
      'body',
      {},
      runs.length > 1 && table('Runs', runsTable(runs)),
      ids.map((id) => article(archive, id)),
    ),
  );
  return `<!doctype html>\n${markup(page)}\n`;
}
