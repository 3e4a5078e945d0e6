import { expect, test } from 'vitest';
import { readTable } from '../../../solver/formats/table.ts';

const read = (content) => readTable(Buffer.from(content), 'a.csv');
const COLUMNS = [
  { name: 'Weg', unit: 'µm', values: [0, 0.5, -1.25] },
  { name: 'Kraft', unit: 'N', values: [10, 1234.5, 0.003] },
];
const GERMAN = 'Weg (µm);Kraft (N)\n0;10\n0,5;1.234,5\n-1,25;3,0E-3\n';

test.each([
  ['commas', 'Weg (µm),Kraft (N)\n0,10\n0.5,"1,234.5"\n-1.25,3e-3'],
  ['semicolons and decimal commas', GERMAN],
  ['Latin-1 and CRLF', Buffer.from(GERMAN.replaceAll('\n', '\r\n'), 'latin1')],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${GERMAN.replaceAll(';', '\t')}`, 'utf16le')],
  ["Excel's hint and empty columns", `\ufeffsep=;\n${GERMAN.replaceAll('\n', ';;\n')};;;\n`],
  [
    'a title block and a units row',
    'Zugversuch, Probe 3\nBreite;12,5;Dicke;2\n\nWeg;Kraft\n[µm];[N]\n0;10\n0,5;1 234,5\n−1,25;0,003\n',
  ],
  [
    'quoted decimal commas',
    'Title,\n"Weg (µm)","Kraft (N)"\n"0","10"\n"0,5","1234,5"\n"-1,25","0,003"\n',
  ],
  [
    'spaces and a comment',
    '# a test of 2024\nWeg[µm]   Kraft[N]\n  0   10\n 0.5  1234.5\n-1.25 3.0D-3\n',
  ],
  ['spaces after commas', 'Weg (µm), Kraft (N)\n0, 10\n0.5, 1234.5\n-1.25, 0.003\n'],
  ['a column of text', 'Probe;Weg (µm);Kraft (N)\nA;0;10\nB;0,5;1234,5\nC;-1,25;0,003\n'],
])('a table with %s is read', (_, content) => expect(read(content).columns).toEqual(COLUMNS));

test('gaps stay gaps, and what is left out or assumed is said', () => {
  expect(read('1,2\n2,\n3,n/a\n4,5\nTotal,7\n')).toEqual({
    columns: [
      { name: 'column 1', unit: '', values: [1, 2, 3, 4] },
      { name: 'column 2', unit: '', values: [2, NaN, NaN, 5] },
    ],
    notes: ['Lines without two numbers are left out: 5.'],
  });
  expect(read('a;b\n1;1,234\n2;2,345').notes).toEqual(["'1,234' is read as 1.234."]);
});

test.each([
  ['a,b\n0,5,1,5\n', /line 2: there are more cells than headings/],
  ['only words', /no rows with at least two numbers/],
  ['PK\x03\x04', /workbook/],
])('%j is refused', (content, message) => expect(() => read(content)).toThrow(message));
