export interface ScriptHeader {
  title: string;
  summary: string;
  /** The text after each `@name`, in order. */
  tags: { name: string; text: string }[];
}

/** Reads the doc comment that opens a script: a title line, a summary, and tags. */
export function readHeader(script: string): ScriptHeader {
  const comment = /^\s*\/\*\*([^]*?)\*\//.exec(script)?.[1] ?? '';
  const lines = comment
    .split('\n')
    .map((line) => line.replace(/^\s*\*/, '').trim())
    .filter(Boolean);
  const [title = '', ...summary] = lines.filter((line) => !line.startsWith('@'));
  const tags = lines.flatMap((line) => {
    const match = /^@(\S+)\s*(.*)$/.exec(line);
    return match ? [{ name: match[1], text: match[2] }] : [];
  });
  return { title: title.slice(0, 200), summary: summary.join(' '), tags };
}
