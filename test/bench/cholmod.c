// Times CHOLMOD on the lower triangle in a file: cholmod FILE ROUNDS. Prints the analysis, then each factorisation.
#include <stdio.h>
#include <stdlib.h>
#include <suitesparse/cholmod.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **words) {
  FILE *file = count == 3 ? fopen(words[1], "rb") : NULL;
  int sizes[2];
  if (!file || fread(sizes, 4, 2, file) != 2) return 2;
  cholmod_common common;
  cholmod_start(&common);
  // Tries AMD and both nested dissections, and keeps the best.
  common.nmethods = 4;
  cholmod_sparse *matrix = cholmod_allocate_sparse(sizes[0], sizes[0], sizes[1], 1, 1, -1, CHOLMOD_REAL, &common);
  if (!fread(matrix->p, 4, sizes[0] + 1, file) || !fread(matrix->i, 4, sizes[1], file) ||
      !fread(matrix->x, 8, sizes[1], file))
    return 2;
  double start = now();
  cholmod_factor *factor = cholmod_analyze(matrix, &common);
  printf("%g\n", now() - start);
  for (int round = atoi(words[2]); round > 0; round--) {
    start = now();
    if (!cholmod_factorize(matrix, factor, &common) || common.status) return 1;
    printf("%g\n", now() - start);
  }
  return 0;
}
