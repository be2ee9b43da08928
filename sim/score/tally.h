/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_SCORE_TALLY_H
#define MIRA_SIM_SCORE_TALLY_H

/* Errors summed up in bins, beside what the processor expected them to be. */

#include "core/base/units.h"
#include "sim/score/moments.h"

typedef struct {
    mira_moments errors, expected;
} mira_tally;

/* NaN stands for "not known", in either. */
static inline void mira_tally_add(mira_tally *tally, double error, double expected)
{
    mira_moments_add(&tally->errors, error);
    if (!isnan(error))
        mira_moments_add(&tally->expected, expected);
}

/* NaN, but for the count, if there were too few errors. `expected` is an rms. */
typedef struct {
    double count, bias, std, rms, expected;
} mira_error_figures;

static inline mira_error_figures mira_tally_figures(const mira_tally *tally)
{
    return (mira_error_figures){tally->errors.count, mira_moments_mean(&tally->errors),
                                sqrt(mira_moments_variance(&tally->errors)),
                                sqrt(mira_moments_mean_square(&tally->errors)),
                                sqrt(mira_moments_mean_square(&tally->expected))};
}

enum { MIRA_MAX_BINS = 40 };

/* Even bins. The first and the last also take all that lies beyond them. */
typedef struct {
    const char *name, *units, *meaning;
    double low, step;
    int n;
} mira_bins;

static inline int mira_axis_bin(const mira_bins *axis, double value)
{
    return (int)mira_clamp((value - axis->low) / axis->step, 0, axis->n - 1);
}

#endif
