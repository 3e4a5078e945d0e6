export function dot(a: Float64Array, b: Float64Array): number {
  let [even, odd] = [0, 0];
  for (let i = 1; i < a.length; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd + (a.length % 2 ? a[a.length - 1] * b[a.length - 1] : 0);
}

export function norm(a: Float64Array): number {
  return Math.sqrt(dot(a, a));
}

/** target = a + factor·b */
export function addScaled(
  target: Float64Array,
  a: Float64Array,
  factor: number,
  b: Float64Array,
): void {
  for (let i = 0; i < target.length; i++) target[i] = a[i] + factor * b[i];
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function maximumNorm(a: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i]));
  return most;
}
