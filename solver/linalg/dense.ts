/** Solves A·X = B for a small matrix, by elimination with row pivoting. Rows are arrays. */
export function solveDense(
  matrix: readonly (readonly number[])[],
  rightSides: readonly (readonly number[])[],
): number[][] {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...rightSides[i]]);
  for (let c = 0; c < n; c++) {
    let best = c;
    for (let r = c + 1; r < n; r++) if (Math.abs(rows[r][c]) > Math.abs(rows[best][c])) best = r;
    [rows[c], rows[best]] = [rows[best], rows[c]];
    const pivot = rows[c][c];
    const lead = (rows[c] = rows[c].map((entry) => entry / pivot));
    for (const row of rows) {
      const factor = row[c];
      if (row !== lead) for (let j = c; j < row.length; j++) row[j] -= factor * lead[j];
    }
  }
  return rows.map((row) => row.slice(n));
}

/** The matrix P that gives the least-squares solution of A·x = b as x = P·b. */
export function pseudoInverse(matrix: readonly (readonly number[])[]): number[][] {
  const columns = matrix[0].map((_, j) => matrix.map((row) => row[j]));
  const gram = columns.map((a) => columns.map((b) => a.reduce((s, v, k) => s + v * b[k], 0)));
  return solveDense(gram, columns);
}

/**
 * The first row of a symmetric matrix whose Cholesky pivot is at most `threshold`, or −1.
 * In a Gram matrix, that row's vector depends on those before it.
 */
export function firstDependentRow(
  matrix: readonly (readonly number[])[],
  threshold: number,
): number {
  const rows = matrix.map((row) => [...row]);
  return rows.findIndex((lead, c) => {
    if (!(lead[c] > threshold)) return true;
    for (const row of rows.slice(c + 1)) {
      const factor = row[c] / lead[c];
      for (let j = c; j < row.length; j++) row[j] -= factor * lead[j];
    }
    return false;
  });
}
