import Papa from 'papaparse';

type Rows = readonly (readonly (number | string | boolean | undefined)[])[];

/** Rows as CSV, or with tabs for the clipboard. Text that a spreadsheet would take for a formula stays text. */
export const delimited = (rows: Rows, delimiter = ','): string =>
  `${Papa.unparse(rows as unknown[][], { delimiter, newline: '\r\n', escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ })}\r\n`;
