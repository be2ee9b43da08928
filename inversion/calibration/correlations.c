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

static mean_signs means_of(const mira_calibration_settings *settings, const mira_cells *cells,
                           const mira_readout *readout, int c)
{
    return (mean_signs){mean_sign(settings, readout, cells->i_ones + c, cells->i_zeros + c),
                        mean_sign(settings, readout, cells->q_ones + c, cells->q_zeros + c)};
}

static inline void read_cells(const mira_cells *cells, int n_cells, const mira_readout *readout,
                              int pair, const mean_signs means[2], double measured[MIRA_PAIR_CELLS])
{
    const mean_signs k = means[0], j = means[1];
    const bool all = n_cells == MIRA_PAIR_CELLS;
    measured[MIRA_CELL_II] = cell_correlation(readout, cells->ii + pair, k.i, j.i);
    measured[MIRA_CELL_QI] = cell_correlation(readout, cells->qi + pair, k.q, j.i);
    measured[MIRA_CELL_QQ] = all ? cell_correlation(readout, cells->qq + pair, k.q, j.q) : 0.0;
    measured[MIRA_CELL_IQ] = all ? cell_correlation(readout, cells->iq + pair, k.i, j.q) : 0.0;
}

void mira_correlations_of_cells(const mira_calibration_settings *settings,
                                const mira_characterisation *known, const mira_readout *readout,
                                int pair, double measured[MIRA_PAIR_CELLS])
{
    const mira_cells cells = mira_cells_of(known);
    const mira_pair channels = known->layout->pairs[pair];
    const mean_signs means[2] = {means_of(settings, &cells, readout, channels.k),
                                 means_of(settings, &cells, readout, channels.j)};
    read_cells(&cells, mira_cells_in_use(settings, known), readout, pair, means, measured);
}

/* From II and QI, or from QQ and IQ. */
static inline double complex from_two_cells(mira_pair_cell first, mira_branches k, mira_branches j,
                                            const double measured[MIRA_PAIR_CELLS])
{
    return mira_correlations_solve(mira_cell_tap(first, k, j), measured[first],
                                   mira_cell_tap(first + 1, k, j), measured[first + 1]);
}

void mira_correlations_with_branches(const mira_calibration_settings *settings,
                                     const mira_characterisation *known,
                                     const mira_readout *readout, const mira_branches *branches,
                                     double complex *correlation)
{
    const mira_layout *layout = known->layout;
    const mira_cells cells = mira_cells_of(known);
    const int n_cells = mira_cells_in_use(settings, known);
    mean_signs means[MIRA_POLS * MIRA_MAX_ANTENNAS];
    for (int c = 0; c < layout->n_channels; c++)
        means[c] = means_of(settings, &cells, readout, c);

    for (int pair = 0; pair < layout->n_pairs; pair++) {
        const int k = layout->pairs[pair].k, j = layout->pairs[pair].j;
        double measured[MIRA_PAIR_CELLS];
        read_cells(&cells, n_cells, readout, pair, (mean_signs[]){means[k], means[j]}, measured);
        correlation[pair] = from_two_cells(MIRA_CELL_II, branches[k], branches[j], measured);
        if (n_cells == MIRA_PAIR_CELLS)
            correlation[pair] = (correlation[pair] +
                                 from_two_cells(MIRA_CELL_QQ, branches[k], branches[j], measured)) /
                                2.0;
    }
}

void mira_correlations_from_counts(const mira_calibration_settings *settings,
                                   const mira_characterisation *known, const mira_readout *readout,
                                   mira_branches *branches, double complex *correlation)
{
    const mira_cells cells = mira_cells_of(known);
    for (int c = 0; c < known->layout->n_channels; c++) {
        const mean_signs means = means_of(settings, &cells, readout, c);
        const double self = cell_correlation(readout, cells.self_iq + c, means.q, means.i);
        branches[c] = mira_branches_of(settings->correct_quadrature ? -asin(self) : 0.0); /* (9) */
    }
    mira_correlations_with_branches(settings, known, readout, branches, correlation);
}
