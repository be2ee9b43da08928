/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/study/statistics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "core/base/random.h"
#include "sim/score/moments.h"

#define TAIL 0.025

const double mira_percentiles[MIRA_PERCENTILES] = {5.0, 25.0, 50.0, 75.0, 95.0};

/* Returns how many are not NaN, and leaves those in front. */
static size_t sort_known(double *values, size_t n)
{
    size_t known = 0;
    for (size_t i = 0; i < n; i++)
        if (!isnan(values[i]))
            values[known++] = values[i];
    gsl_sort(values, 1, known);
    return known;
}

static double quantile(const double *sorted, size_t n, double share)
{
    return n ? gsl_stats_quantile_from_sorted_data(sorted, 1, n, share) : NAN;
}

mira_description mira_describe(double *values, size_t n)
{
    n = sort_known(values, n);
    mira_moments moments = {0};
    for (size_t i = 0; i < n; i++)
        mira_moments_add(&moments, values[i]);
    const double mean = mira_moments_mean(&moments), std = sqrt(mira_moments_variance(&moments));
    const double margin =
        n > 1 ? gsl_cdf_tdist_Qinv(TAIL, moments.count - 1.0) * std / sqrt(moments.count) : NAN;
    mira_description description = {.mean = {mean, mean - margin, mean + margin}, .std = std};
    for (int i = 0; i < MIRA_PERCENTILES; i++)
        description.percentile[i] = quantile(values, n, mira_percentiles[i] / 100.0);
    return description;
}

typedef struct {
    mira_moments both;                         /* A and B */
    mira_moments all_but_factor, factor_alone; /* half the squared change when these are redrawn */
} sums;

static void add_sample(sums *s, const double *variants, int factor)
{
    const double a = variants[0], b = variants[1], mixed = variants[2 + factor];
    if (isnan(a + b + mixed))
        return;
    mira_moments_add(&s->both, a);
    mira_moments_add(&s->both, b);
    mira_moments_add(&s->all_but_factor, 0.5 * (b - mixed) * (b - mixed));
    mira_moments_add(&s->factor_alone, 0.5 * (a - mixed) * (a - mixed));
}

static double share_of_variance(const sums *s, const mira_moments *part)
{
    const double variance = mira_moments_variance(&s->both);
    return variance > 0.0 && part->count > 1.0 ? part->mean / variance : NAN;
}

static mira_estimate with_interval(double value, double resampled[MIRA_RESAMPLES])
{
    const size_t n = isnan(value) ? 0 : sort_known(resampled, MIRA_RESAMPLES);
    return (mira_estimate){value, quantile(resampled, n, TAIL), quantile(resampled, n, 1.0 - TAIL)};
}

mira_sobol_indices mira_sobol(const double *values, int n_samples, int n_factors, int factor)
{
    const size_t n_variants = n_factors + 2;
    const mira_random stream = mira_random_stream(0, 0, "sweep.bootstrap");
    double first_order[MIRA_RESAMPLES + 1], total[MIRA_RESAMPLES + 1];
#pragma omp parallel for
    for (int round = 0; round <= MIRA_RESAMPLES; round++) { /* the last takes them as they are */
        sums s = {0};
        for (int i = 0; i < n_samples; i++) {
            const int sample = round == MIRA_RESAMPLES
                                   ? i
                                   : (int)(n_samples * mira_random_uniform(stream, round, i));
            add_sample(&s, values + sample * n_variants, factor);
        }
        first_order[round] = 1.0 - share_of_variance(&s, &s.all_but_factor);
        total[round] = share_of_variance(&s, &s.factor_alone);
    }
    return (mira_sobol_indices){with_interval(first_order[MIRA_RESAMPLES], first_order),
                                with_interval(total[MIRA_RESAMPLES], total)};
}
