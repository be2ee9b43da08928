/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/calibration/correlations.h"

/* A comparator that is this far from even is stuck, not offset. */
static const double stuck_mean = 0.9;

/* Nearly every correlation is weak, and there the series is exact to 3e-9 and much quicker. */
static double sine(double x)
{
    const double x2 = x * x;
    return x2 < 0.04 ? x * (1.0 - x2 * (1.0 / 6.0) * (1.0 - x2 * (1.0 / 20.0))) : sin(x);
}

double mira_correlations_undo_clipping(double z, double mean_a, double mean_b)
{
    const double squares = (mean_a * mean_a + mean_b * mean_b) / 2.0, product = mean_a * mean_b;
    double mu = sine(M_PI_2 * (z - product));
    for (int pass = 0; pass < 20; pass++) {
        const double before = mu, cosine2 = 1.0 - mu * mu;
        if (cosine2 < 1e-6) /* the expansion has no meaning here */
            break;
        mu = sine(M_PI_2 * (z + (mu * squares - product) / sqrt(cosine2)));
        /* A pass cuts the error by about `squares`, so this is what the next would change. */
        if (fabs(mu - before) * squares < 1e-9 * cosine2)
            break;
    }
    return mu;
}

typedef struct {
    double i, q;
} mean_signs;

static double mean_product(const mira_readout *readout, int cell)
{
    return 2.0 * readout->counts[cell] / readout->samples - 1.0;
}

static double mean_sign(const mira_calibration_settings *settings, const mira_readout *readout,
                        int ones_cell, int zeros_cell)
{
    const double mean =
        (mean_product(readout, ones_cell) - mean_product(readout, zeros_cell)) / 2.0;
    return fabs(mean) > stuck_mean ? NAN : settings->correct_comparator ? mean : 0.0;
}

static double cell_correlation(const mira_readout *readout, int cell, double mean_a, double mean_b)
{
    if (readout->counts[cell] == 0 || readout->counts[cell] >= readout->samples)
        return NAN;
    return mira_correlations_undo_clipping(mean_product(readout, cell), mean_a, mean_b);
}

void mira_correlations_from_counts(const mira_calibration_settings *settings,
                                   const mira_characterisation *known, const mira_readout *readout,
                                   mira_branches *branches, double complex *correlation)
{
    const mira_layout *layout = known->layout;
    const mira_cells cells = mira_cells_of(known);
    mean_signs means[MIRA_POLS * MIRA_MAX_ANTENNAS];
    for (int c = 0; c < layout->n_channels; c++) {
        means[c] = (mean_signs){mean_sign(settings, readout, cells.i_ones + c, cells.i_zeros + c),
                                mean_sign(settings, readout, cells.q_ones + c, cells.q_zeros + c)};
        const double self = cell_correlation(readout, cells.self_iq + c, means[c].q, means[c].i);
        const double error_rad = settings->correct_quadrature ? -asin(self) : 0.0; /* (9) */
        const double complex half = mira_phasor(error_rad / 2.0);
        branches[c] = (mira_branches){half, -I * conj(half)};
    }

    const bool redundant = cells.qq != MIRA_NONE && settings->use_redundant;
    for (int pair = 0; pair < layout->n_pairs; pair++) {
        const int k = layout->pairs[pair].k, j = layout->pairs[pair].j;
        const mira_branches a = branches[k], b = branches[j];
        correlation[pair] = mira_correlations_solve(
            a.i * conj(b.i), cell_correlation(readout, cells.ii + pair, means[k].i, means[j].i),
            a.q * conj(b.i), cell_correlation(readout, cells.qi + pair, means[k].q, means[j].i));
        if (!redundant)
            continue;
        const double complex second = mira_correlations_solve(
            a.q * conj(b.q), cell_correlation(readout, cells.qq + pair, means[k].q, means[j].q),
            a.i * conj(b.q), cell_correlation(readout, cells.iq + pair, means[k].i, means[j].q));
        correlation[pair] = (correlation[pair] + second) / 2.0;
    }
}
