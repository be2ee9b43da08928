/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_REGRESSION_H
#define MIRA_CORE_BASE_REGRESSION_H

/* Linear least squares of a few terms, gathered a point at a time in fixed memory. */

enum { MIRA_MAX_TERMS = 5 };

/* Start from zeros. Terms that are not wanted are left at 0. */
typedef struct {
    double xx[MIRA_MAX_TERMS][MIRA_MAX_TERMS], xy[MIRA_MAX_TERMS];
} mira_regression;

void mira_regression_add(mira_regression *regression, const double x[MIRA_MAX_TERMS], double y);

/* A term that the points do not determine gets the least coefficient that fits: 0 if it was always
 * 0. The terms should be of like size. */
void mira_regression_solve(const mira_regression *regression, double coefficients[MIRA_MAX_TERMS]);

#endif
