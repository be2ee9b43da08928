/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/study/design.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_qrng.h>
#include <math.h>

#include "core/base/random.h"

#define SOBOL_CELLS 0x1p30 /* GSL's sequence has 30 bits */

static bool sample_sobol(const mira_design_size *size, mira_random stream, double *unit,
                         mira_error *err)
{
    gsl_qrng *sequence = gsl_qrng_alloc(gsl_qrng_sobol, size->n_columns);
    if (!sequence)
        return mira_fail(err, "no memory for the Sobol sequence");
    for (int sample = 0; sample < size->n_samples; sample++) {
        double *row = unit + (size_t)sample * size->n_columns;
        if (sample > 0) /* GSL leaves out the origin */
            gsl_qrng_get(sequence, row);
        for (int column = 0; column < size->n_columns; column++) {
            const uint32_t cell = sample > 0 ? (uint32_t)(row[column] * SOBOL_CELLS) : 0;
            const uint32_t shift = (uint32_t)(mira_random_uniform(stream, column, 0) * SOBOL_CELLS);
            row[column] = ((cell ^ shift) + 0.5) / SOBOL_CELLS;
        }
    }
    gsl_qrng_free(sequence);
    return true;
}

/* One value in each of n equal strata, shuffled as they are placed (Fisher and Yates). */
static void sample_strata(const mira_design_size *size, mira_random stream, int column,
                          double *unit)
{
    const size_t stride = size->n_columns;
    for (int stratum = 0; stratum < size->n_samples; stratum++) {
        double draws[4];
        mira_random_uniform4(stream, column, stratum, draws);
        const size_t place = (size_t)(draws[0] * (stratum + 1));
        unit[stratum * stride + column] = unit[place * stride + column];
        unit[place * stride + column] = (stratum + draws[1]) / size->n_samples;
    }
}

bool mira_design_sample(const mira_design_size *size, double *unit, mira_error *err)
{
    const mira_random stream = mira_random_stream(size->seed, 0, "sweep.design");
    if (size->design == MIRA_DESIGN_SOBOL)
        return sample_sobol(size, stream, unit, err);
    for (int column = 0; column < size->n_columns; column++) {
        if (size->design == MIRA_DESIGN_LATIN_HYPERCUBE)
            sample_strata(size, stream, column, unit);
        for (int sample = 0; size->design == MIRA_DESIGN_RANDOM && sample < size->n_samples;
             sample++)
            unit[(size_t)sample * size->n_columns + column] =
                mira_random_uniform(stream, column, sample);
    }
    return true;
}

static double between(const double range[2], bool logarithmic, double share)
{
    return logarithmic ? range[0] * pow(range[1] / range[0], share)
                       : range[0] * (1.0 - share) + range[1] * share;
}

double mira_design_quantile(const mira_sweep_parameter *parameter, double share)
{
    if (parameter->distribution != MIRA_DISTRIBUTION_NORMAL)
        return between(parameter->range, parameter->distribution == MIRA_DISTRIBUTION_LOG_UNIFORM,
                       share);
    double kept[2] = {0.0, 1.0};
    for (int end = 0; end < parameter->n_range; end++)
        kept[end] = gsl_cdf_gaussian_P(parameter->range[end] - parameter->mean, parameter->sigma);
    return parameter->mean + gsl_cdf_gaussian_Pinv(between(kept, false, share), parameter->sigma);
}

double mira_design_step(const mira_sweep_parameter *parameter, int step)
{
    return between(parameter->range, parameter->spacing == MIRA_SPACING_LOG,
                   step / (parameter->steps - 1.0));
}
