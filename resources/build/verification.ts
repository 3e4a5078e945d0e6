// Writes docs/verification.md from what `lamella verify --full --json` printed, in one or many files:
// node resources/build/verification.ts FILE.json...
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { type Check, verificationPage } from './verification-page.ts';

function readChecks(file: string): Check[] {
  const text = readFileSync(file, 'utf8');
  if (text.trim() === '') console.error(`${file} is empty, so its checks count as not run.`);
  const checks: unknown = JSON.parse(text.trim() || '[]');
  if (Array.isArray(checks)) return checks as Check[];
  throw new Error(`${file} is not the list that lamella verify --json prints.`);
}

const files = process.argv.slice(2);
if (files.length === 0) {
  console.error('Name the files that hold the output of lamella verify --full --json.');
  process.exit(2);
}
const filepath = fileURLToPath(new URL('../../docs/verification.md', import.meta.url));
const page = verificationPage(files.flatMap(readChecks));
writeFileSync(filepath, await format(page, { ...(await resolveConfig(filepath)), filepath }));
