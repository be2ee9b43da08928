/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_IMAGING_SETS_H
#define MIRA_INVERSION_IMAGING_SETS_H

/* Several complex images or spectra side by side, so that each operation on them is one vector
 * instruction; and their two-dimensional FFT. */

#include <complex.h>
#include <fftw3.h>

#include "core/base/pool.h"
#include "core/base/simd.h"

/* One value of each of as many sets as fill the widest vector. */
enum { MIRA_SETS = MIRA_LANES / 2 };
typedef struct {
    float complex set[MIRA_SETS];
} mira_sets;

/* sum += factor values. In real arithmetic, which vectorises without shuffles. */
MIRA_INLINE void mira_sets_add(float factor, const mira_sets *values, mira_sets *sum)
{
#pragma omp simd
    for (int i = 0; i < 2 * MIRA_SETS; i++)
        ((float *)sum)[i] += factor * ((const float *)values)[i];
}

MIRA_INLINE mira_sets mira_sets_times(float complex factor, const mira_sets *values)
{
    mira_sets product;
    for (int set = 0; set < MIRA_SETS; set++)
        product.set[set] = factor * values->set[set];
    return product;
}

/* A periodic square, with what one thread needs to transform it. */
typedef struct {
    int side;
    mira_sets *values; /* [row][column] */
    mira_sets *lines;
    fftwf_plan analysis, synthesis;
} mira_square;

/* Zeroed, from the caller's pool. The plans must be dropped even if this fails. */
bool mira_square_take(mira_square *square, mira_pool *pool, int side, mira_error *err);
void mira_square_drop_plans(mira_square *square);

void mira_square_clear(const mira_square *square);

/* In place and unnormalised, with exp(-j ...) and exp(+j ...). */
void mira_square_analyse(const mira_square *square);
void mira_square_synthesise(const mira_square *square);

#endif
