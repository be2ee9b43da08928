/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/study/figures.h"

#define OF_GROUND(label, quantity, unit, what, figure)                                           \
    {                                                                                            \
        .name = label "_" #figure, .meaning = #figure " of the error of " what, .units = (unit), \
        .n_values = 1, .offset = offsetof(mira_summary, ground.of[quantity].figure)              \
    }
#define BIAS_AND_RMS(...) OF_GROUND(__VA_ARGS__, bias), OF_GROUND(__VA_ARGS__, rms)

static const mira_figure of_ground[] = {
    BIAS_AND_RMS("ground_h", MIRA_STOKES_H, "K", "H on the ground"),
    BIAS_AND_RMS("ground_v", MIRA_STOKES_V, "K", "V on the ground"),
    BIAS_AND_RMS("faraday", MIRA_SCORED_FARADAY, "degree", "the Faraday angle"),
    BIAS_AND_RMS("salinity", MIRA_SCORED_SALINITY, "1e-3", "salinity"),
    BIAS_AND_RMS("moisture", MIRA_SCORED_MOISTURE, "m3 m-3", "soil moisture"),
};

_Static_assert(MIRA_STATISTICS + MIRA_COUNT(of_ground) <= MIRA_MAX_FIGURES, "too many figures");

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
    for (size_t i = 0; ledger->has_ground && i < MIRA_COUNT(of_ground); i++)
        figures.of[figures.count++] = of_ground[i];
    return figures;
}

double mira_figure_value(const mira_figure *figure, const mira_trial *trial, int i)
{
    if (figure->by_pol_and_region ? i / MIRA_REGIONS >= trial->summary.n_planes
                                  : !trial->has_ground)
        return NAN;
    return ((const double *)((const char *)&trial->summary + figure->offset))[i];
}
