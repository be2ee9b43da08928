/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdio.h>

#include "tests/bench/bench.h"

void bench_ground(const bench_context *context)
{
    const mira_timing with = bench_time_run(bench_config(NULL), context->threads);
    const mira_timing without =
        bench_time_run(bench_config("processor.ground.enabled=false", NULL), context->threads);
    printf("\nThe default run's last stages, per snapshot:\n");
    bench_report_share(context, "geolocation and rotation",
                       with.seconds[MIRA_TIME_GROUND] / BENCH_SNAPSHOTS, 0.0);
    bench_report_share(context, "retrieval", with.seconds[MIRA_TIME_RETRIEVAL] / BENCH_SNAPSHOTS,
                       0.0);
    bench_report_share(context, "their scores",
                       (with.seconds[MIRA_TIME_OUTPUT] - without.seconds[MIRA_TIME_OUTPUT]) /
                           BENCH_SNAPSHOTS,
                       0.0);
    bench_report_share(context, "the chain through imaging", bench_per_snapshot_s(&without), 10.0);
    bench_report("the whole chain, against that",
                 bench_per_snapshot_s(&with) / bench_per_snapshot_s(&without), "times", 2.0, false);
}
