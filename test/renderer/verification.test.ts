import { marked } from 'marked';
import { expect, test } from 'vitest';
import { findExample } from '../../main/runs/examples.ts';
import { verificationPage } from '../../resources/build/verification-page.ts';

test('the verification page counts what passed, what failed and what has no result', () => {
  const tags = ['', 'n=2'].map((text) => ({ name: 'verify', text }));
  const examples = ['sheet', 'twist'].map((name) => ({ ...findExample(name), tags }));
  const check = { example: 'sheet', value: 1.01, reference: 1, tolerance: 0.02, passed: true };
  const page = verificationPage(
    [
      { ...check, name: '|u| <b>', passed: false },
      { ...check, name: '|u| <b>', source: 'closed form' },
      { ...check, name: 'gap (n=2)', value: null, absolute: true, passed: false },
      { ...check, example: 'twist', name: 'torque' },
    ],
    examples,
  );
  expect(page).toContain('2 checks passed and 1 failed; settings without a result: 1.');
  expect(page).toMatch(/## Failed[^#]*✗ gap \(n=2\) \| NaN \| 1 \| NaN \| 0.02 \|/);
  expect(page).toMatch(/## Not run[^#]*\[twist\]\(\.\.\/resources\/examples\/\S+\) \| n=2 \|/);
  expect(marked.parse(page).replace(/\s+/g, ' ')).toContain(
    ['✓ |u| &lt;b&gt;', '1.01', '1', '1 %', '2 %', 'closed form'].join('</td> <td>'),
  );
});
