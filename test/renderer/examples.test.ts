import { existsSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { parseExpression } from '@babel/parser';
import { expect, test } from 'vitest';
import { listExamples } from '../../main/runs/examples.ts';
import { childMessageSchema } from '../../main/runs/messages.ts';

/** The entries of a call of `view` that need nothing else of the script. */
function literalEntries(source) {
  const { properties } = parseExpression(source, { plugins: ['typescript'] });
  return properties.flatMap(({ start, end }) => {
    try {
      return Object.entries(runInNewContext(`({ ${source.slice(start, end)} })`));
    } catch {
      return [];
    }
  });
}

test('each example has a picture, a line, and a first view that a run accepts', () => {
  let checked = 0;
  for (const { name, path, text, summary } of listExamples()) {
    expect([existsSync(path.replace(/\.ts$/, '.png')), summary !== ''], name).toEqual([true, true]);
    for (const [, source] of text.matchAll(/^view\((\{[^]*?\})\);$/gm)) {
      const hint = Object.fromEntries(literalEntries(source));
      expect(childMessageSchema.safeParse({ type: 'view', hint }).error, name).toBeUndefined();
      checked += Object.keys(hint).length;
    }
  }
  expect(checked).toBeGreaterThan(200);
});
