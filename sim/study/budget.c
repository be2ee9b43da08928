/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/study/budget.h"

#include <stdlib.h>
#include <string.h>

/* The statistics of sim/score/images.c, of the difference between two runs. Their scatter over
 * frames is taken to be independent, so that it subtracts in squares. */
static void take_added(const mira_trial *trial, const mira_trial *none, int i,
                       mira_budget_line *added)
{
    const int plane = i / MIRA_REGIONS, region = i % MIRA_REGIONS;
    mira_moments means = {0}, variances = {0};
    for (int pixel = 0; pixel < trial->n_pixels && pixel < none->n_pixels; pixel++) {
        const mira_trial_pixel *with = &trial->pixels[pixel], *without = &none->pixels[pixel];
        if (!with->in_region[region])
            continue;
        mira_moments_add(&means, (double)with->mean_k[plane] - without->mean_k[plane]);
        mira_moments_add(&variances, pow(with->std_k[plane], 2) - pow(without->std_k[plane], 2));
    }
    const double n_frames = trial->n_frames;
    const double variance = variances.count > 0.0 ? fmax(variances.mean, 0.0) : 0.0;
    const bool known = means.count > 0.0;
    added->of[MIRA_BIAS][i] = mira_moments_mean(&means);
    added->of[MIRA_RIPPLE][i] =
        known ? sqrt(fmax(means.squares / means.count - variance / n_frames, 0.0)) : NAN;
    added->of[MIRA_SENSITIVITY][i] = variances.count > 0.0 ? sqrt(variance) : NAN;
    added->of[MIRA_RMS][i] =
        known ? sqrt(mira_moments_mean_square(&means) + variance * (1.0 - 1.0 / n_frames)) : NAN;
}

static void sum_squares(mira_budget *budget, int n_sources)
{
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++) {
        for (int i = 0; i < MIRA_FIGURE_VALUES; i++) {
            double squares = pow(budget->whole[0].of[statistic][i], 2);
            for (int source = 1; source < n_sources - 1; source++)
                squares += pow(budget->added[source].of[statistic][i], 2);
            budget->root_sum_square.of[statistic][i] = sqrt(squares);
        }
    }
}

bool mira_budget_of(mira_ledger *ledger, mira_budget *budget, mira_error *err)
{
    const mira_trial *trial = mira_ledger_get(ledger, 0, 0, err);
    if (!trial)
        return false;
    mira_trial *none = malloc(mira_trial_size(trial));
    if (!none)
        return mira_fail(err, "no memory for the budget");
    memcpy(none, trial, mira_trial_size(trial));

    const mira_figures figures = mira_figures_of(ledger);
    const int n_sources = ledger->plan->n_points;
    for (int source = 0; trial && source < n_sources; source++) {
        trial = mira_ledger_get(ledger, source, 0, err);
        for (int i = 0; trial && i < MIRA_FIGURE_VALUES; i++) {
            for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
                budget->whole[source].of[statistic][i] =
                    mira_figure_value(&figures.of[statistic], trial, i);
            take_added(trial, none, i, &budget->added[source]);
        }
    }
    free(none);
    if (trial)
        sum_squares(budget, n_sources);
    return trial;
}
