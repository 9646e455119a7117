// Prints the seconds from a problem's file to its array, at 256x256, for a seed.

#include <stdio.h>
#include <time.h>

#include "nutwfc.h"

int main(int count, char **words) {
    char options[64];
    struct timespec start, end;
    if (count != 3) return 2;
    snprintf(options, sizeof options, "{\"seed\": %s}", words[2]);
    clock_gettime(CLOCK_MONOTONIC, &start);
    NutwfcProblem *problem = nutwfc_problem_load(words[1], "{\"size\": [256, 256]}", NULL, NULL);
    if (!nutwfc_result_tiles(nutwfc_solve(problem, options, NULL, NULL))) return 1;
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("%f\n", (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec) / 1e9);
}
