/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/study/figures.h"

mira_figures mira_figures_of(const mira_ledger *ledger)
{
    mira_figures figures = {0};
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        figures.of[figures.count++] = (mira_figure){
            .name = mira_statistic_names[statistic],
            .meaning = mira_statistic_meanings[statistic],
            .units = "K",
            .by_pol_and_region = true,
            .n_values = ledger->n_planes * MIRA_REGIONS,
            .offset = offsetof(mira_summary, of) + statistic * sizeof(double[MIRA_FIGURE_VALUES])};
    return figures;
}

double mira_figure_value(const mira_figure *figure, const mira_trial *trial, int i)
{
    if (trial->failed || (figure->by_pol_and_region && i / MIRA_REGIONS >= trial->summary.n_planes))
        return NAN;
    return ((const double *)((const char *)&trial->summary + figure->offset))[i];
}
