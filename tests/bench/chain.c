/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdio.h>

#include "tests/bench/bench.h"

enum { SNAPSHOTS = 960 };

static mira_timing time_run(mira_config config, int threads)
{
    mira_error err;
    mira_summary summary;
    config.run.snapshots = SNAPSHOTS;
    omp_set_num_threads(threads);
    mira_timing timing = mira_timing_start();
    bench_require(mira_run(&config, NULL, NULL, &timing, &summary, &err), &err);
    return timing;
}

static double per_snapshot_s(const mira_timing *timing)
{
    double seconds = 0.0;
    for (int stage = MIRA_TIME_SETUP + 1; stage < MIRA_TIMES; stage++)
        seconds += timing->seconds[stage];
    return seconds / SNAPSHOTS;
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
    const mira_config config = bench_config(NULL);
    const mira_timing alone = time_run(config, 1), timing = time_run(config, context->threads);
    printf("\nThe default run (full polarisation, real maps), per snapshot of %d:\n", SNAPSHOTS);
    for (int stage = MIRA_TIME_SETUP + 1; stage < MIRA_TIMES; stage++)
        bench_report_share(context, stages[stage], timing.seconds[stage] / SNAPSHOTS, 0.0);
    bench_report_share(context, "whole chain", per_snapshot_s(&timing), 25.0);
    bench_report("set-up", timing.seconds[MIRA_TIME_SETUP] / context->baseline_s, "baselines",
                 100.0, false);
    bench_report("speed-up of all threads over one",
                 per_snapshot_s(&alone) / per_snapshot_s(&timing), "", 1.7, true);

    const mira_timing ocean =
        time_run(bench_config("run.mode=dual", "scene.surface=ocean", NULL), context->threads);
    bench_report_share(context, "whole chain, dual mode over ocean", per_snapshot_s(&ocean), 10.0);
}
