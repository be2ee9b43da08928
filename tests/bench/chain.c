/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdio.h>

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
    const mira_timing alone = bench_time_run(config, 1),
                      timing = bench_time_run(config, context->threads);
    printf(
        "\nThe default run (full polarisation, real maps) through imaging, per snapshot of %d:\n",
        BENCH_SNAPSHOTS);
    for (int stage = MIRA_TIME_SETUP + 1; stage < MIRA_TIMES; stage++)
        if (stages[stage])
            bench_report_share(context, stages[stage], timing.seconds[stage] / BENCH_SNAPSHOTS,
                               0.0);
    bench_report_share(context, "whole chain", bench_per_snapshot_s(&timing), 25.0);
    bench_report("set-up", timing.seconds[MIRA_TIME_SETUP] / context->baseline_s, "baselines",
                 100.0, false);
    bench_report("speed-up of all threads over one",
                 bench_per_snapshot_s(&alone) / bench_per_snapshot_s(&timing), "", 1.7, true);

    const mira_timing ocean = bench_time_run(bench_config("run.mode=dual", "scene.surface=ocean",
                                                          "processor.ground.enabled=false", NULL),
                                             context->threads);
    bench_report_share(context, "whole chain, dual mode over ocean", bench_per_snapshot_s(&ocean),
                       10.0);
}
