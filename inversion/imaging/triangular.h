/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_IMAGING_TRIANGULAR_H
#define MIRA_INVERSION_IMAGING_TRIANGULAR_H

/* Applies LU factors to a vector's worth of right-hand sides. So few of them make this a matter of
 * reading the matrix once; LAPACK's getrs would copy it first. */

#include <lapacke.h>

#include "core/base/simd.h"

#ifndef CMPLXF /* glibc gives it to GCC alone */
#define CMPLXF(re, im) __builtin_complex((float)(re), (float)(im))
#endif

/* What getrf leaves when it is given a row-major matrix as if it were column-major. */
typedef struct {
    int n;
    int parts;     /* floats to a value: 1 if real, 2 if complex */
    float *matrix; /* [row][column][part] */
    lapack_int *pivots;
} mira_factors;

/* Solves in place, for MIRA_LANES real vectors or half as many complex ones. Element i is
 * x[i * parts]; what lies between is workspace. */
void mira_factors_solve(const mira_factors *factors, mira_lanes *x);

#endif
