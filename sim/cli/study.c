/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/cli/study.h"

#include <stdlib.h>
#include <string.h>

#include "sim/cli/summary.h"
#include "sim/cli/terminal.h"
#include "sim/study/figures.h"

enum { DEFAULT_CACHE_MB = 1000, MAX_CACHE_MB = 1000000, MAX_SHARDS = 100000, POINTS_SHOWN = 40 };

/* Digits alone, up to `most`; the rest of the text follows at *end. */
static bool read_count(const char *text, long most, const char **end, long *count)
{
    *end = text + strspn(text, "0123456789");
    *count = strtol(text, NULL, 10);
    return *end > text && *count <= most;
}

static bool read_cache(const char *text, mira_study_options *options, mira_error *err)
{
    const char *end;
    long megabytes = DEFAULT_CACHE_MB;
    if (text && (!read_count(text, MAX_CACHE_MB, &end, &megabytes) || *end))
        return mira_reject(err, "--cache-mb is %.80s; expected an integer from 0 to %d", text,
                           MAX_CACHE_MB);
    options->cache_bytes = (size_t)megabytes * 1000000;
    return true;
}

/* Job arrays count from 0 or from 1. Shard N is shard 0, so either covers the study. */
static bool read_shard(const char *text, mira_study_options *options, mira_error *err)
{
    const char *end;
    long shard, n_shards;
    if (!text)
        return true;
    if (!read_count(text, MAX_SHARDS, &end, &shard) || *end != '/' ||
        !read_count(end + 1, MAX_SHARDS, &end, &n_shards) || *end || !n_shards || shard > n_shards)
        return mira_reject(err,
                           "--shard is %.80s; expected I/N, with N from 1 to %d and I from 0 to N",
                           text, MAX_SHARDS);
    options->shard = (int)(shard % n_shards);
    options->n_shards = (int)n_shards;
    return true;
}

static void tell(void *terminal, const char *line)
{
    cli_terminal_say(terminal, "", line);
}

mira_study *cli_run_study(const cli_call *call, mira_study_kind kind, mira_error *err)
{
    mira_study_options options = {.kind = kind,
                                  .path = call->output,
                                  .may_join_team = true,
                                  .audience = {call->log, call->quiet ? NULL : tell}};
    mira_config config;
    if (!read_cache(cli_option_value(call, "--cache-mb"), &options, err) ||
        !read_shard(cli_option_value(call, "--shard"), &options, err) ||
        !cli_load_config(call, NULL, &config, err))
        return NULL;
    if (kind == MIRA_STUDY_BUDGET && (config.sweep.n_parameters || config.sweep.trials > 1))
        mira_warn(call->log, "a budget is one trial of the config as it stands; sweep.* is unused");
    return mira_study_run(&config, &options, err);
}

/* Over the trials at a point, for x in the alias-free field. */
static bool take_means(mira_ledger *ledger, int point, double means[MIRA_STATISTICS],
                       mira_error *err)
{
    const mira_figures figures = mira_figures_of(ledger);
    mira_moments moments[MIRA_STATISTICS] = {0};
    for (int t = 0; t < ledger->plan->n_trials; t++) {
        const mira_trial *trial = mira_ledger_get(ledger, point, t, err);
        if (!trial)
            return false;
        for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
            mira_moments_add(&moments[statistic],
                             mira_figure_value(&figures.of[statistic], trial, 0));
    }
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        means[statistic] = mira_moments_mean(&moments[statistic]);
    return true;
}

static void print_names(const char *lead)
{
    printf("%-7s", lead);
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        printf("%13s", mira_statistic_names[statistic]);
    printf("\n");
}

static bool print_points(mira_ledger *ledger, mira_error *err)
{
    const mira_plan *plan = ledger->plan;
    printf("Image error of x in the alias-free field, in kelvin; mean of %d trial%s\n",
           plan->n_trials, plan->n_trials == 1 ? "" : "s");
    print_names("point");
    for (int point = 0; point < plan->n_points && point < POINTS_SHOWN; point++) {
        double means[MIRA_STATISTICS];
        if (!take_means(ledger, point, means, err))
            return false;
        printf("%-7d", point);
        for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
            cli_print_figure(13, 3, means[statistic]);
        printf("  %s\n", mira_plan_label_of(plan, point).text);
    }
    if (plan->n_points > POINTS_SHOWN)
        printf("and %d more points in the file\n", plan->n_points - POINTS_SHOWN);
    return true;
}

/* means[statistic][point] */
static void print_factor(const mira_plan *plan, const double *means, int factor, const char *key)
{
    mira_sobol_indices indices[MIRA_STATISTICS];
    printf("%-7s", "first");
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++) {
        indices[statistic] = mira_sobol(means + statistic * plan->n_points, plan->n_samples,
                                        plan->n_factors, factor);
        cli_print_figure(13, 3, indices[statistic].first_order.value);
    }
    printf("  %s\n%-7s", key, "total");
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        cli_print_figure(13, 3, indices[statistic].total.value);
    printf("\n");
}

static bool print_indices(mira_ledger *ledger, mira_error *err)
{
    const mira_plan *plan = ledger->plan;
    mira_pool pool = {0};
    double *means = mira_pool_take(&pool, (size_t)MIRA_STATISTICS * plan->n_points, sizeof *means);
    bool ok = mira_pool_check(&pool, "the indices", err);
    for (int point = 0; ok && point < plan->n_points; point++) {
        double found[MIRA_STATISTICS];
        ok = take_means(ledger, point, found, err);
        for (int statistic = 0; ok && statistic < MIRA_STATISTICS; statistic++)
            means[statistic * plan->n_points + point] = found[statistic];
    }
    if (ok) {
        printf("Sobol indices of x in the alias-free field, from %d samples; the file has their "
               "intervals\n",
               plan->n_samples);
        print_names("index");
    }
    for (int i = 0, factor = 0; ok && i < plan->n_parameters; i++)
        if (plan->config.sweep.parameters[i].distribution)
            print_factor(plan, means, factor++, plan->config.sweep.parameters[i].key);
    mira_pool_release(&pool);
    return ok;
}

bool cli_print_sweep(mira_ledger *ledger, mira_error *err)
{
    const bool indices_say_it = ledger->plan->n_variants > 1 && ledger->plan->n_cells == 1;
    return (indices_say_it ? print_indices : print_points)(ledger, err);
}
