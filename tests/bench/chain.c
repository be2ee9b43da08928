/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/bench.h"

mira_timing bench_time_run(mira_config config, int threads)
{
    mira_error err;
    mira_summary summary;
    config.run.snapshots = BENCH_SNAPSHOTS;
    omp_set_num_threads(threads);
    mira_timing timing = mira_timing_start();
    bench_require(mira_run(&config, NULL, NULL, &timing, &summary, &err), &err);
    return timing;
}

double bench_per_snapshot_s(const mira_timing *timing)
{
    double seconds = 0.0;
    for (int stage = MIRA_TIME_SETUP + 1; stage < MIRA_TIMES; stage++)
        seconds += timing->seconds[stage];
    return seconds / BENCH_SNAPSHOTS;
}

enum { ROUNDS = 5 };

/* The default run on all threads and on one, with the mean of a baseline before and after. */
typedef struct {
    bench_context context;
    mira_timing timing;
    double speed_up;
} chain_round;

static chain_round time_round(const mira_config *config, int threads)
{
    const mira_timing alone = bench_time_run(*config, 1);
    const double before_s = bench_time_baseline_s(threads);
    const mira_timing timing = bench_time_run(*config, threads);
    return (chain_round){{(before_s + bench_time_baseline_s(threads)) / 2.0, threads},
                         timing,
                         bench_per_snapshot_s(&alone) / bench_per_snapshot_s(&timing)};
}

static double ratio_of(const chain_round *timed)
{
    return timed->context.baseline_s / bench_per_snapshot_s(&timed->timing);
}

static int by_ratio(const void *a, const void *b)
{
    return (ratio_of(a) > ratio_of(b)) - (ratio_of(a) < ratio_of(b));
}

static int by_speed_up(const void *a, const void *b)
{
    const chain_round *first = a, *second = b;
    return (first->speed_up > second->speed_up) - (first->speed_up < second->speed_up);
}

void bench_chain(const bench_context *context)
{
    static const char *const stages[MIRA_TIMES] = {
        [MIRA_TIME_SCENE] = "scene, its transforms and the reference",
        [MIRA_TIME_OPERATOR] = "kernels and compact sources",
        [MIRA_TIME_INSTRUMENT] = "receivers and correlator",
        [MIRA_TIME_CALIBRATION] = "calibration",
        [MIRA_TIME_IMAGING] = "imaging",
        [MIRA_TIME_OUTPUT] = "scoring",
    };
    const mira_config config = bench_config("processor.ground.enabled=false", NULL);
    chain_round rounds[ROUNDS];
    for (int i = 0; i < ROUNDS; i++)
        rounds[i] = time_round(&config, context->threads);
    qsort(rounds, ROUNDS, sizeof *rounds, by_ratio);
    const chain_round median = rounds[ROUNDS / 2];
    printf("\nThe default run (full polarisation, real maps) through imaging, per snapshot of %d.\n"
           "The median of %d rounds, which span 1/%.1f to 1/%.1f:\n",
           BENCH_SNAPSHOTS, ROUNDS, ratio_of(rounds), ratio_of(&rounds[ROUNDS - 1]));
    for (int stage = MIRA_TIME_SETUP + 1; stage < MIRA_TIMES; stage++)
        if (stages[stage])
            bench_report_share(&median.context, stages[stage],
                               median.timing.seconds[stage] / BENCH_SNAPSHOTS, 0.0);
    bench_report_share(&median.context, "whole chain", bench_per_snapshot_s(&median.timing), 25.0);
    bench_report("set-up", median.timing.seconds[MIRA_TIME_SETUP] / median.context.baseline_s,
                 "baselines", 100.0, false);
    qsort(rounds, ROUNDS, sizeof *rounds, by_speed_up);
    bench_report("speed-up of all threads over one", rounds[ROUNDS / 2].speed_up, "", 1.7, true);

    const mira_timing ocean = bench_time_run(bench_config("run.mode=dual", "scene.surface=ocean",
                                                          "processor.ground.enabled=false", NULL),
                                             context->threads);
    bench_report_share(context, "whole chain, dual mode over ocean", bench_per_snapshot_s(&ocean),
                       10.0);
}
