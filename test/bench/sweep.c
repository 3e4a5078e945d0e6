// One plain sweep of Kohn and Strang's energy on 33⁴ matrices in 16 directions. Prints milliseconds.
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { N = 33, POINTS = N * N * N * N };
static double g[POINTS];

static void relax(int start, int stride, int count) {
  double w[N];
  int corners[N], top = 0;
  for (int i = 0; i < count; i++) {
    w[i] = g[start + i * stride];
    for (; top >= 2; top--) {
      int a = corners[top - 2], b = corners[top - 1];
      if ((w[b] - w[a]) * (i - b) < (w[i] - w[b]) * (b - a)) break;
    }
    corners[top++] = i;
  }
  for (int c = 1; c < top; c++)
    for (int a = corners[c - 1], b = corners[c], i = a + 1; i < b; i++)
      g[start + i * stride] = w[a] + (w[b] - w[a]) * (i - a) / (b - a);
}

int main(void) {
  for (int p = 0; p < POINTS; p++) {
    double square = 0;
    for (int k = 0, rest = p; k < 4; k++, rest /= N) square += pow((rest % N - 16) / 16.0, 2);
    g[p] = sqrt(square) >= sqrt(2) - 1 ? 1 + square : 2 * sqrt(2 * square);
  }
  const int v[4][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
  clock_t started = clock();
  for (int d = 0; d < 16; d++) {
    int r[4], stride = 0, x[4] = {0};
    for (int k = 0; k < 4; k++) stride = stride * N + (r[k] = v[d / 4][k / 2] * v[d % 4][k % 2]);
    for (int p = 0; p < POINTS; p++) {
      int isStart = 0, count = N;
      for (int k = 0; k < 4; k++) isStart |= x[k] - r[k] < 0 || x[k] - r[k] >= N;
      for (int k = 0; k < 4 && isStart; k++) {
        int room = r[k] > 0 ? N - x[k] : r[k] < 0 ? x[k] + 1 : N;
        if (room < count) count = room;
      }
      if (isStart) relax(p, stride, count);
      for (int k = 3; k >= 0 && ++x[k] == N; k--) x[k] = 0;
    }
  }
  printf("%.0f\n", 1000.0 * (clock() - started) / CLOCKS_PER_SEC);
  return !(g[POINTS / 2 + 1] < 1);
}
