/* Times FFTW's real 3D transform, as a peer: fftw NX NY NZ THREADS ROUNDS. Prints seconds. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double timed(fftw_plan plan) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  fftw_execute(plan);
  clock_gettime(CLOCK_MONOTONIC, &end);
  return (end.tv_sec - start.tv_sec) + 1e-9 * (end.tv_nsec - start.tv_nsec);
}

int main(int count, char **words) {
  if (count != 6) return 2;
  int nx = atoi(words[1]), ny = atoi(words[2]), nz = atoi(words[3]), rounds = atoi(words[5]);
  fftw_init_threads();
  fftw_plan_with_nthreads(atoi(words[4]));
  double *values = fftw_alloc_real((size_t)nx * ny * nz);
  fftw_complex *modes = fftw_alloc_complex((size_t)(nx / 2 + 1) * ny * nz);
  fftw_plan forward = fftw_plan_dft_r2c_3d(nz, ny, nx, values, modes, FFTW_MEASURE);
  fftw_plan inverse = fftw_plan_dft_c2r_3d(nz, ny, nx, modes, values, FFTW_MEASURE);
  for (int k = 0; k < nx * ny * nz; k++) values[k] = 1e-150 * sin(k);
  for (int round = 0; round < rounds; round++) {
    double there = timed(forward);
    printf("%g\n", there + timed(inverse));
  }
  return 0;
}
