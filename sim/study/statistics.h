/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_STUDY_STATISTICS_H
#define MIRA_SIM_STUDY_STATISTICS_H

/* What a study says of one figure: over the trials at a point, and over sampled points. NaN stands
 * for a value that is missing, and for a result that too few are left for. Intervals are 95 %. */

#include <stddef.h>

enum { MIRA_PERCENTILES = 5, MIRA_RESAMPLES = 400 };

extern const double mira_percentiles[MIRA_PERCENTILES];

typedef struct {
    double value, low, high;
} mira_estimate;

typedef struct {
    mira_estimate mean; /* Student's interval */
    double std;
    double percentile[MIRA_PERCENTILES]; /* linear between the sorted values */
} mira_description;

/* Reorders and overwrites the values. */
mira_description mira_describe(double *values, size_t n);

typedef struct {
    mira_estimate first_order, total;
} mira_sobol_indices;

/* The shares of the variance that one factor explains alone, and with all its interactions, by
 * Jansen's estimators (Saltelli et al. 2010, Table 2, (c) and (f)). The intervals are percentiles
 * of a bootstrap over the samples.
 *
 * values  [sample][variant], with the n_factors + 2 variants of plan.h */
mira_sobol_indices mira_sobol(const double *values, int n_samples, int n_factors, int factor);

#endif
