/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/regression.h"

#include <gsl/gsl_linalg.h>

void mira_regression_add(mira_regression *regression, const double x[MIRA_MAX_TERMS], double y)
{
    for (int i = 0; i < MIRA_MAX_TERMS; i++) {
        regression->xy[i] += x[i] * y;
        for (int j = 0; j < MIRA_MAX_TERMS; j++)
            regression->xx[i][j] += x[i] * x[j];
    }
}

void mira_regression_solve(const mira_regression *regression, double coefficients[MIRA_MAX_TERMS])
{
    enum { N = MIRA_MAX_TERMS };
    mira_regression copy = *regression;
    double right[N * N], values[N];
    gsl_matrix_view u = gsl_matrix_view_array(*copy.xx, N, N),
                    v = gsl_matrix_view_array(right, N, N);
    gsl_vector_view s = gsl_vector_view_array(values, N);
    gsl_linalg_SV_decomp_jacobi(&u.matrix, &v.matrix, &s.vector);

    for (int i = 0; i < N; i++)
        coefficients[i] = 0.0;
    for (int mode = 0; mode < N; mode++) {
        if (!(values[mode] > 1e-11 * gsl_vector_max(&s.vector)))
            continue;
        for (int i = 0; i < N; i++)
            for (int j = 0; j < N; j++)
                coefficients[i] +=
                    right[i * N + mode] * copy.xx[j][mode] * copy.xy[j] / values[mode];
    }
}
