/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/files/budget.h"

#include <stdio.h>

#include "sim/files/study_maps.h"
#include "sim/study/budget.h"

static bool put_sources(mira_file *file, mira_ledger *ledger, mira_error *err)
{
    const mira_plan *plan = ledger->plan;
    const mira_figures figures = mira_figures_of(ledger);
    mira_study_maps *maps = mira_study_maps_take(file, ledger);
    mira_file_labels(file, "source", "the error source that is on", plan->source_names,
                     plan->n_points);
    for (int source = 0; source < plan->n_points; source++) {
        const mira_trial *trial = mira_ledger_get(ledger, source, 0, err);
        if (!trial)
            return false;
        for (const mira_figure *figure = figures.of; figure < figures.of + figures.count;
             figure++) {
            double values[MIRA_FIGURE_VALUES];
            for (int i = 0; i < figure->n_values; i++)
                values[i] = mira_figure_value(figure, trial, i);
            mira_file_row(file,
                          MIRA_VARIABLE(figure->name, NC_DOUBLE,
                                        figure->by_pol_and_region ? "source pol region" : "source",
                                        figure->units, figure->meaning, .has_gaps = true),
                          source, mira_values_of(NC_DOUBLE, values));
        }
        mira_file_failure(file, "source", (size_t[]){source}, trial);
        mira_study_maps_add(maps, trial);
        mira_study_maps_put(maps, "source", source);
    }
    return true;
}

static void put_costs(mira_file *file, const mira_budget *budget, int n_planes)
{
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++) {
        const char *of = mira_statistic_names[statistic];
        char name[MIRA_NAME_MAX], meaning[2 * MIRA_NAME_MAX];
        snprintf(name, sizeof name, "%s_added", of);
        snprintf(meaning, sizeof meaning, "%s of the error less that with no source on", of);
        mira_file_array(
            file,
            MIRA_VARIABLE(name, NC_DOUBLE, "source pol region", "K", meaning, .has_gaps = true),
            MIRA_EACH(NC_DOUBLE, budget->added, of[statistic], (size_t)n_planes * MIRA_REGIONS));
        snprintf(name, sizeof name, "%s_rss", of);
        snprintf(meaning, sizeof meaning,
                 "root sum of squares of the %s of none and what each single source adds", of);
        mira_file_array(
            file, MIRA_VARIABLE(name, NC_DOUBLE, "pol region", "K", meaning, .has_gaps = true),
            mira_values_of(NC_DOUBLE, budget->root_sum_square.of[statistic]));
    }
}

bool mira_budget_write(mira_ledger *ledger, const char *path, mira_error *err)
{
    mira_budget budget;
    mira_file *file = mira_file_create_for(ledger, path, "budget", "Errors by their source", err);
    bool ok = file && put_sources(file, ledger, err) && mira_budget_of(ledger, &budget, err);
    if (ok)
        put_costs(file, &budget, ledger->n_planes);
    ok = ok && mira_file_commit(file, err);
    mira_file_destroy(file);
    return ok;
}
