/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_RANDOM_H
#define MIRA_CORE_BASE_RANDOM_H

/* Counter-based random numbers (Philox). A draw is a pure function of its address, so it does not
 * depend on threads, batch size or which other error sources are on. */

#include <complex.h>
#include <stdint.h>

/* One family of draws: a seed, a Monte-Carlo trial and what the numbers are for. */
typedef struct {
    uint64_t seed;
    uint32_t trial;
    uint32_t purpose;
} mira_random;

/* The family with that name. The name is part of every result: renaming redraws. */
mira_random mira_random_stream(uint64_t seed, uint32_t trial, const char *name);

/* Four independent uniform numbers in (0, 1), or standard normal ones, at one address.
 * `unit` is usually a receiver or a baseline, and `index` a readout or a coefficient. */
void mira_random_uniform4(mira_random stream, uint32_t unit, uint32_t index, double out[4]);
void mira_random_normal4(mira_random stream, uint32_t unit, uint32_t index, double out[4]);

/* The first two or all four of mira_random_normal4, to within 1e-5, for a list of units at once.
 * `count` is a multiple of 16, and the result is out[which of four][place in the list]. */
enum { MIRA_RANDOM_RUN = 128 };
void mira_random_normal_run(mira_random stream, const uint32_t *units, int count, uint32_t index,
                            int n_normals, float (*restrict out)[MIRA_RANDOM_RUN]);

/* The first of those four. */
double mira_random_uniform(mira_random stream, uint32_t unit, uint32_t index);
double mira_random_normal(mira_random stream, uint32_t unit, uint32_t index);

/* Circular normal, with unit mean square. */
double complex mira_random_complex(mira_random stream, uint32_t unit, uint32_t index);

#endif
