/** The scripts that a new problem starts from. The number in a file's name gives its place in the list. */
import { readHeader } from '../../main/api/shared/scripts.ts';

export interface Template {
  name: string;
  title: string;
  summary: string;
  text: string;
}

const files = import.meta.glob<string>('../../resources/templates/*.ts', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export const TEMPLATES: Template[] = Object.keys(files)
  .sort()
  .map((path) => ({
    ...readHeader(files[path]),
    name: path.replace(/^.*\/\d+-/, ''),
    text: files[path],
  }));
